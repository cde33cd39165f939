using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// Loops over the rows of <see cref="Patterns{T}"/>. Each row has so many real parts, and then imaginary ones.
/// </summary>
internal static unsafe class RowArithmetic<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The sum of consecutive rows, each times its real weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Combine(T[] weights, T* rows, T* sum, nint count)
    {
        nint n = TLanes.Count,
            step = 0;
        fixed (T* first = weights)
        {
            for (; step + (6 * n) <= 2 * count; step += 6 * n)
            {
                Combine<Three>(first, first + weights.Length, rows + step, sum + step, 2 * count);
            }

            if (step + (4 * n) == 2 * count)
            {
                Combine<Two>(first, first + weights.Length, rows + step, sum + step, 2 * count);
            }
            else if (step < 2 * count)
            {
                Combine<One>(first, first + weights.Length, rows + step, sum + step, 2 * count);
            }
        }
    }

    /// <summary>The product of two rows, entry by entry. It is set, or added to what is there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(T* a, T* b, T* product, nint count, bool adds)
    {
        for (T* end = a + count; a < end; a += TLanes.Count, b += TLanes.Count, product += TLanes.Count)
        {
            TLanes aRe = TLanes.Load(a),
                aIm = TLanes.Load(a + count),
                bRe = TLanes.Load(b),
                bIm = TLanes.Load(b + count),
                re = adds ? TLanes.Load(product) : default,
                im = adds ? TLanes.Load(product + count) : default;
            TLanes.Store(TLanes.MultiplyAdd(aRe, bRe, re) - (aIm * bIm), product);
            TLanes.Store(TLanes.MultiplyAdd(aRe, bIm, TLanes.MultiplyAdd(aIm, bRe, im)), product + count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Combine<TPairs>(T* weight, T* end, T* row, T* sum, nint stride)
        where TPairs : struct, ICount
    {
        int n = TLanes.Count;
        TLanes a = default,
            b = default,
            c = default,
            d = default,
            e = default,
            f = default;
        for (; weight < end; weight++, row += stride)
        {
            var factor = TLanes.Broadcast(*weight);
            a = TLanes.MultiplyAdd(factor, TLanes.Load(row), a);
            b = TLanes.MultiplyAdd(factor, TLanes.Load(row + n), b);
            if (TPairs.Value > 1)
            {
                c = TLanes.MultiplyAdd(factor, TLanes.Load(row + (2 * n)), c);
                d = TLanes.MultiplyAdd(factor, TLanes.Load(row + (3 * n)), d);
            }

            if (TPairs.Value > 2)
            {
                e = TLanes.MultiplyAdd(factor, TLanes.Load(row + (4 * n)), e);
                f = TLanes.MultiplyAdd(factor, TLanes.Load(row + (5 * n)), f);
            }
        }

        TLanes.Store(a, sum);
        TLanes.Store(b, sum + n);
        if (TPairs.Value > 1)
        {
            TLanes.Store(c, sum + (2 * n));
            TLanes.Store(d, sum + (3 * n));
        }

        if (TPairs.Value > 2)
        {
            TLanes.Store(e, sum + (4 * n));
            TLanes.Store(f, sum + (5 * n));
        }
    }
}
