using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace AbemCluster.Hardware;

/// <summary>
/// Columns of <paramref name="length"/> real values, which begin <paramref name="stride"/> apart. A packed one has both
/// parts of an entry in one place, and so takes half the room.
/// </summary>
internal readonly unsafe struct Panel<T>(T* first, nint length, nint stride, bool isPacked = false)
    where T : unmanaged
{
    public readonly T* First = first;
    public readonly nint Length = length,
        Stride = stride;
    public readonly bool IsPacked = isPacked;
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
    /// <summary>
    /// A product with numbers of columns, and of places for an entry, that the JIT knows. Returns the next address to
    /// prefetch.
    /// </summary>
    private interface IStep
    {
        static abstract T* Run<TCount, TPlaces>(T* column, in Panel<T> panel, Scalar<T>* factors, T* vector, T* ahead)
            where TCount : struct, ICount
            where TPlaces : struct, ICount;
    }

    /// <summary>Adds to <paramref name="sum"/> each column times its factor.</summary>
    public static void AddCombination(Panel<T> panel, Span<Scalar<T>> factors, T* sum, T* ahead = null) =>
        Sweep<Combination>(panel, factors, sum, ahead);

    /// <summary>The sum of each column times <paramref name="x"/>.</summary>
    public static void Project(Panel<T> panel, T* x, Span<Scalar<T>> products, T* ahead = null) =>
        Sweep<Projection<One>>(panel, products, x, ahead);

    /// <summary>The same, with the conjugate of <paramref name="x"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void ProjectOnConjugate(Panel<T> panel, T* x, Span<Scalar<T>> products) =>
        Sweep<Projection<MinusOne>, Two>(panel, products, x, null);

    [MethodImpl(AggressiveInlining)]
    private static void Sweep<TStep>(in Panel<T> panel, Span<Scalar<T>> factors, T* vector, T* ahead)
        where TStep : struct, IStep
    {
        if (typeof(T) == typeof(float) && panel.IsPacked)
        {
            Sweep<TStep, One>(panel, factors, vector, ahead);
        }
        else
        {
            Sweep<TStep, Two>(panel, factors, vector, ahead);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Sweep<TStep, TPlaces>(in Panel<T> panel, Span<Scalar<T>> factors, T* vector, T* ahead)
        where TStep : struct, IStep
        where TPlaces : struct, ICount
    {
        fixed (Scalar<T>* first = factors)
        {
            for (int done = 0; done < factors.Length; done += 4)
            {
                T* column = panel.First + (done * panel.Stride);
                ahead = (factors.Length - done) switch
                {
                    >= 4 => TStep.Run<Four, TPlaces>(column, panel, first + done, vector, ahead),
                    3 => TStep.Run<Three, TPlaces>(column, panel, first + done, vector, ahead),
                    2 => TStep.Run<Two, TPlaces>(column, panel, first + done, vector, ahead),
                    _ => TStep.Run<One, TPlaces>(column, panel, first + done, vector, ahead),
                };
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Prefetch<TCount, TPlaces>(ref T* ahead)
        where TCount : struct, ICount
        where TPlaces : struct, ICount
    {
        if (Sse.IsSupported && ahead is not null)
        {
            for (
                int line = 0;
                line < TCount.Value * TPlaces.Value * TLanes.Count / 2 * sizeof(T);
                line += AlignedBuffer.CacheLine
            )
            {
                Sse.Prefetch1((byte*)ahead + line);
            }

            ahead += TCount.Value * TPlaces.Value * TLanes.Count / 2;
        }
    }

    private readonly struct Combination : IStep
    {
        [MethodImpl(AggressiveOptimization)]
        public static T* Run<TCount, TPlaces>(T* column, in Panel<T> panel, Scalar<T>* factors, T* vector, T* ahead)
            where TCount : struct, ICount
            where TPlaces : struct, ICount
        {
            Pair first = Pair.Of(factors[0]),
                second = TCount.Value > 1 ? Pair.Of(factors[1]) : default,
                third = TCount.Value > 2 ? Pair.Of(factors[2]) : default,
                fourth = TCount.Value > 3 ? Pair.Of(factors[3]) : default;
            nint stride = panel.Stride,
                threeStrides = 3 * stride;
            for (
                T* end = vector + panel.Length;
                vector < end;
                vector += 2 * TLanes.Count, column += TPlaces.Value * TLanes.Count
            )
            {
                Prefetch<TCount, TPlaces>(ref ahead);

                // The products with the factors' real and imaginary parts are summed apart, so that no sign is needed.
                Pair byReal = Pair.At(vector),
                    byImaginary = default;
                first.Multiply<TPlaces>(column, ref byReal, ref byImaginary);
                if (TCount.Value > 1)
                {
                    second.Multiply<TPlaces>(column + stride, ref byReal, ref byImaginary);
                }

                if (TCount.Value > 2)
                {
                    third.Multiply<TPlaces>(column + (2 * stride), ref byReal, ref byImaginary);
                }

                if (TCount.Value > 3)
                {
                    fourth.Multiply<TPlaces>(column + threeStrides, ref byReal, ref byImaginary);
                }

                TLanes.Store(byReal.Re - byImaginary.Im, vector);
                TLanes.Store(byReal.Im + byImaginary.Re, vector + TLanes.Count);
            }

            return ahead;
        }
    }

    private readonly struct Projection<TSign> : IStep
        where TSign : struct, ICount
    {
        [MethodImpl(AggressiveOptimization)]
        public static T* Run<TCount, TPlaces>(T* column, in Panel<T> panel, Scalar<T>* factors, T* vector, T* ahead)
            where TCount : struct, ICount
            where TPlaces : struct, ICount
        {
            Pair first = default,
                second = default,
                third = default,
                fourth = default;
            nint stride = panel.Stride,
                threeStrides = 3 * stride;
            for (
                T* end = vector + panel.Length;
                vector < end;
                vector += 2 * TLanes.Count, column += TPlaces.Value * TLanes.Count
            )
            {
                Prefetch<TCount, TPlaces>(ref ahead);
                var x = Pair.At(vector);
                var minusIm = default(TLanes) - x.Im;
                if (TSign.Value < 0)
                {
                    (x.Im, minusIm) = (minusIm, x.Im);
                }

                first.Add<TPlaces>(x, minusIm, column);
                if (TCount.Value > 1)
                {
                    second.Add<TPlaces>(x, minusIm, column + stride);
                }

                if (TCount.Value > 2)
                {
                    third.Add<TPlaces>(x, minusIm, column + (2 * stride));
                }

                if (TCount.Value > 3)
                {
                    fourth.Add<TPlaces>(x, minusIm, column + threeStrides);
                }
            }

            factors[0] = first.Sum();
            if (TCount.Value > 1)
            {
                factors[1] = second.Sum();
            }

            if (TCount.Value > 2)
            {
                factors[2] = third.Sum();
            }

            if (TCount.Value > 3)
            {
                factors[3] = fourth.Sum();
            }

            return ahead;
        }
    }

    /// <summary>A register of complex numbers.</summary>
    private struct Pair
    {
        public TLanes Re,
            Im;

        [MethodImpl(AggressiveInlining)]
        public static Pair At(T* values) => new() { Re = TLanes.Load(values), Im = TLanes.Load(values + TLanes.Count) };

        [MethodImpl(AggressiveInlining)]
        public static Pair Of(in Scalar<T> value) =>
            new() { Re = TLanes.Broadcast(value.Real), Im = TLanes.Broadcast(value.Imaginary) };

        [MethodImpl(AggressiveInlining)]
        public readonly void Multiply<TPlaces>(T* values, ref Pair byReal, ref Pair byImaginary)
            where TPlaces : struct, ICount
        {
            var value = InColumn<TPlaces>(values);
            byReal.Re = TLanes.MultiplyAdd(Re, value.Re, byReal.Re);
            byReal.Im = TLanes.MultiplyAdd(Re, value.Im, byReal.Im);
            byImaginary.Re = TLanes.MultiplyAdd(Im, value.Re, byImaginary.Re);
            byImaginary.Im = TLanes.MultiplyAdd(Im, value.Im, byImaginary.Im);
        }

        [MethodImpl(AggressiveInlining)]
        public void Add<TPlaces>(Pair x, TLanes minusIm, T* values)
            where TPlaces : struct, ICount
        {
            var value = InColumn<TPlaces>(values);
            Re = TLanes.MultiplyAdd(x.Re, value.Re, Re);
            Im = TLanes.MultiplyAdd(x.Re, value.Im, Im);
            Re = TLanes.MultiplyAdd(value.Im, minusIm, Re);
            Im = TLanes.MultiplyAdd(value.Re, x.Im, Im);
        }

        [MethodImpl(AggressiveInlining)]
        public readonly Scalar<T> Sum() => new(TLanes.Sum(Re), TLanes.Sum(Im));

        [MethodImpl(AggressiveInlining)]
        private static Pair InColumn<TPlaces>(T* values)
            where TPlaces : struct, ICount
        {
            if (TPlaces.Value == 2)
            {
                return At(values);
            }

            TLanes.Unpack(TLanes.Load(values), out var re, out var im);
            return new() { Re = re, Im = im };
        }
    }
}
