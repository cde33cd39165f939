using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace AbemCluster.Hardware;

/// <summary>Columns of <paramref name="length"/> real values, which begin <paramref name="stride"/> apart.</summary>
internal readonly unsafe struct Panel<T>(T* first, nint length, nint stride)
    where T : unmanaged
{
    public readonly T* First = first;
    public readonly nint Length = length,
        Stride = stride;
}

/// <summary>
/// Products of a tall matrix and of its transpose with a vector, all laid out for <see cref="Registers{TLanes, T}"/>.
/// Four columns go at a time, so that arithmetic and not loading sets the pace. Given an address ahead, a product
/// prefetches from there half as much as it reads.
/// </summary>
internal static unsafe class Panels<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Adds to <paramref name="sum"/> each column times its factor.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void AddCombination(Panel<T> panel, ReadOnlySpan<Scalar<T>> factors, T* sum, T* ahead = null)
    {
        fixed (Scalar<T>* first = factors)
        {
            nint column = 0;
            for (; column + 4 <= factors.Length; column += 4)
            {
                Combine<Four>(panel.First + (column * panel.Stride), panel, first + column, sum, ref ahead);
            }

            for (; column < factors.Length; column++)
            {
                Combine<One>(panel.First + (column * panel.Stride), panel, first + column, sum, ref ahead);
            }
        }
    }

    /// <summary>The sum of each column times <paramref name="x"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Project(Panel<T> panel, T* x, Span<Scalar<T>> products, T* ahead = null)
    {
        fixed (Scalar<T>* first = products)
        {
            nint column = 0;
            for (; column + 4 <= products.Length; column += 4)
            {
                Project<Four>(panel.First + (column * panel.Stride), panel, x, first + column, ref ahead);
            }

            for (; column < products.Length; column++)
            {
                Project<One>(panel.First + (column * panel.Stride), panel, x, first + column, ref ahead);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Combine<TCount>(T* column, Panel<T> panel, Scalar<T>* factors, T* sum, ref T* ahead)
        where TCount : struct, ICount
    {
        bool four = TCount.Value == 4;
        TLanes re0 = TLanes.Broadcast(factors[0].Real),
            im0 = TLanes.Broadcast(factors[0].Imaginary),
            re1 = four ? TLanes.Broadcast(factors[1].Real) : default,
            im1 = four ? TLanes.Broadcast(factors[1].Imaginary) : default,
            re2 = four ? TLanes.Broadcast(factors[2].Real) : default,
            im2 = four ? TLanes.Broadcast(factors[2].Imaginary) : default,
            re3 = four ? TLanes.Broadcast(factors[3].Real) : default,
            im3 = four ? TLanes.Broadcast(factors[3].Imaginary) : default;
        for (T* end = sum + panel.Length; sum < end; sum += 2 * TLanes.Count, column += 2 * TLanes.Count)
        {
            Prefetch<TCount>(ref ahead);
            TLanes valueRe = TLanes.Load(column),
                valueIm = TLanes.Load(column + TLanes.Count);
            var products = new Products
            {
                ReRe = TLanes.MultiplyAdd(re0, valueRe, TLanes.Load(sum)),
                ReIm = TLanes.MultiplyAdd(re0, valueIm, TLanes.Load(sum + TLanes.Count)),
                ImRe = im0 * valueRe,
                ImIm = im0 * valueIm,
            };
            if (TCount.Value == 4)
            {
                products.Add(re1, im1, column + panel.Stride);
                products.Add(re2, im2, column + (2 * panel.Stride));
                products.Add(re3, im3, column + (3 * panel.Stride));
            }

            TLanes.Store(products.ReRe - products.ImIm, sum);
            TLanes.Store(products.ReIm + products.ImRe, sum + TLanes.Count);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Project<TCount>(T* column, Panel<T> panel, T* x, Scalar<T>* products, ref T* ahead)
        where TCount : struct, ICount
    {
        TLanes re0 = default,
            im0 = default,
            re1 = default,
            im1 = default,
            re2 = default,
            im2 = default,
            re3 = default,
            im3 = default;
        for (T* end = x + panel.Length; x < end; x += 2 * TLanes.Count, column += 2 * TLanes.Count)
        {
            Prefetch<TCount>(ref ahead);
            TLanes re = TLanes.Load(x),
                im = TLanes.Load(x + TLanes.Count),
                minusIm = default(TLanes) - im;
            Add(ref re0, ref im0, re, im, minusIm, column);
            if (TCount.Value == 4)
            {
                Add(ref re1, ref im1, re, im, minusIm, column + panel.Stride);
                Add(ref re2, ref im2, re, im, minusIm, column + (2 * panel.Stride));
                Add(ref re3, ref im3, re, im, minusIm, column + (3 * panel.Stride));
            }
        }

        products[0] = new(TLanes.Sum(re0), TLanes.Sum(im0));
        if (TCount.Value == 4)
        {
            products[1] = new(TLanes.Sum(re1), TLanes.Sum(im1));
            products[2] = new(TLanes.Sum(re2), TLanes.Sum(im2));
            products[3] = new(TLanes.Sum(re3), TLanes.Sum(im3));
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Add(ref TLanes sumRe, ref TLanes sumIm, TLanes re, TLanes im, TLanes minusIm, T* values)
    {
        TLanes valueRe = TLanes.Load(values),
            valueIm = TLanes.Load(values + TLanes.Count);
        sumRe = TLanes.MultiplyAdd(minusIm, valueIm, TLanes.MultiplyAdd(re, valueRe, sumRe));
        sumIm = TLanes.MultiplyAdd(re, valueIm, TLanes.MultiplyAdd(im, valueRe, sumIm));
    }

    [MethodImpl(AggressiveInlining)]
    private static void Prefetch<TCount>(ref T* ahead)
        where TCount : struct, ICount
    {
        if (Sse.IsSupported && ahead is not null)
        {
            for (int line = 0; line < TCount.Value * TLanes.Count * sizeof(T); line += AlignedBuffer.CacheLine)
            {
                Sse.Prefetch1((byte*)ahead + line);
            }

            ahead += TCount.Value * TLanes.Count;
        }
    }

    /// <summary>The four real sums of a complex one, whose chains of additions overlap.</summary>
    private struct Products
    {
        public TLanes ReRe,
            ReIm,
            ImRe,
            ImIm;

        [MethodImpl(AggressiveInlining)]
        public void Add(TLanes re, TLanes im, T* values)
        {
            TLanes valueRe = TLanes.Load(values),
                valueIm = TLanes.Load(values + TLanes.Count);
            ReRe = TLanes.MultiplyAdd(re, valueRe, ReRe);
            ReIm = TLanes.MultiplyAdd(re, valueIm, ReIm);
            ImRe = TLanes.MultiplyAdd(im, valueRe, ImRe);
            ImIm = TLanes.MultiplyAdd(im, valueIm, ImIm);
        }
    }
}
