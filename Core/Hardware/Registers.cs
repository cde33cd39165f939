using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace AbemCluster.Hardware;

/// <summary>
/// Arithmetic on complex vectors in which a register of real parts and one of imaginary parts take turns, so that a
/// vector is one stream through memory. Lengths count real values, and are whole packets.
/// </summary>
internal static unsafe class Registers<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Where the real part of an entry lies. Its imaginary part lies one register further.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int Place(int entry) => entry + (entry & -TLanes.Count);

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> Get(T* vector, int entry) => new(vector[Place(entry)], vector[Place(entry) + TLanes.Count]);

    [MethodImpl(AggressiveInlining)]
    public static void Set(T* vector, int entry, Scalar<T> value) =>
        (vector[Place(entry)], vector[Place(entry) + TLanes.Count]) = (value.Real, value.Imaginary);

    /// <summary>The sum of consecutive registers, each times its weight.</summary>
    [MethodImpl(AggressiveInlining)]
    public static (TLanes Re, TLanes Im) Combine(ReadOnlySpan<double> weights, T* registers)
    {
        TLanes re = default,
            im = default;
        foreach (double weight in weights)
        {
            var factor = TLanes.Broadcast(T.CreateTruncating(weight));
            re = TLanes.MultiplyAdd(factor, TLanes.Load(registers), re);
            im = TLanes.MultiplyAdd(factor, TLanes.Load(registers + TLanes.Count), im);
            registers += 2 * TLanes.Count;
        }

        return (re, im);
    }

    /// <summary>sum += factor x. Returns the new squared length of the sum.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T AddMultiple(T* sum, Scalar<T> factor, T* x, nint length)
    {
        TLanes re = TLanes.Broadcast(factor.Real),
            im = TLanes.Broadcast(factor.Imaginary),
            minusIm = TLanes.Broadcast(-factor.Imaginary),
            squaresRe = default,
            squaresIm = default;
        for (T* end = sum + length; sum < end; sum += 2 * TLanes.Count, x += 2 * TLanes.Count)
        {
            TLanes xRe = TLanes.Load(x),
                xIm = TLanes.Load(x + TLanes.Count);
            TLanes sumRe = TLanes.MultiplyAdd(re, xRe, TLanes.MultiplyAdd(minusIm, xIm, TLanes.Load(sum))),
                sumIm = TLanes.MultiplyAdd(re, xIm, TLanes.MultiplyAdd(im, xRe, TLanes.Load(sum + TLanes.Count)));
            TLanes.Store(sumRe, sum);
            TLanes.Store(sumIm, sum + TLanes.Count);
            squaresRe = TLanes.MultiplyAdd(sumRe, sumRe, squaresRe);
            squaresIm = TLanes.MultiplyAdd(sumIm, sumIm, squaresIm);
        }

        return TLanes.Sum(squaresRe + squaresIm);
    }

    [MethodImpl(AggressiveOptimization)]
    public static void Scale(T* vector, Scalar<T> factor, nint length)
    {
        TLanes re = TLanes.Broadcast(factor.Real),
            im = TLanes.Broadcast(factor.Imaginary);
        for (T* end = vector + length; vector < end; vector += 2 * TLanes.Count)
        {
            TLanes xRe = TLanes.Load(vector),
                xIm = TLanes.Load(vector + TLanes.Count);
            TLanes.Store((re * xRe) - (im * xIm), vector);
            TLanes.Store(TLanes.MultiplyAdd(re, xIm, im * xRe), vector + TLanes.Count);
        }
    }

    /// <summary>Multiplies each entry by its own real factor.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Multiply(T* vector, T* factors, T* product, nint length)
    {
        for (
            T* end = vector + length;
            vector < end;
            vector += 2 * TLanes.Count, product += 2 * TLanes.Count, factors += TLanes.Count
        )
        {
            TLanes.Store(TLanes.Load(factors) * TLanes.Load(vector), product);
            TLanes.Store(TLanes.Load(factors) * TLanes.Load(vector + TLanes.Count), product + TLanes.Count);
        }
    }

    /// <summary>The sum and the largest of the entries' squared moduli.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static (double Sum, double Largest) Squares(T* vector, nint length)
    {
        TLanes sum = default,
            largest = default;
        for (T* end = vector + length; vector < end; vector += 2 * TLanes.Count)
        {
            var squares = SquaresAt(vector);
            (sum, largest) = (sum + squares, TLanes.Max(largest, squares));
        }

        return (double.CreateTruncating(TLanes.Sum(sum)), double.CreateTruncating(Largest(largest)));
    }

    /// <summary>The first entry of largest modulus, and the vector's squared length.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static (int Entry, double Square) FindLargest(T* vector, int length, Span<T> scratch)
    {
        TLanes sum = default,
            largest = default,
            otherSum = default;
        scratch = scratch[..(length / 2)];
        fixed (T* first = scratch)
        {
            for (T* moduli = first, end = vector + length; vector < end; vector += 2 * TLanes.Count)
            {
                // Two sums take turns, so that no addition waits for the last.
                var squares = SquaresAt(vector);
                (sum, otherSum, largest) = (otherSum, sum + squares, TLanes.Max(largest, squares));
                TLanes.Store(squares, moduli);
                moduli += TLanes.Count;
            }
        }

        // Only a search for bits is vectorised.
        T wanted = Largest(largest);
        int entry =
            typeof(T) == typeof(float)
                ? MemoryMarshal.Cast<T, int>(scratch).IndexOf(Unsafe.BitCast<T, int>(wanted))
                : MemoryMarshal.Cast<T, long>(scratch).IndexOf(Unsafe.BitCast<T, long>(wanted));
        return (Math.Max(entry, 0), double.CreateTruncating(TLanes.Sum(sum + otherSum)));
    }

    [MethodImpl(AggressiveInlining)]
    private static TLanes SquaresAt(T* vector)
    {
        TLanes re = TLanes.Load(vector),
            im = TLanes.Load(vector + TLanes.Count);
        return TLanes.MultiplyAdd(re, re, im * im);
    }

    [MethodImpl(AggressiveInlining)]
    private static T Largest(TLanes values)
    {
        var lanes = (T*)Unsafe.AsPointer(ref values);
        T largest = lanes[0];
        for (int lane = 1; lane < TLanes.Count; lane++)
        {
            largest = T.MaxNative(largest, lanes[lane]);
        }

        return largest;
    }
}
