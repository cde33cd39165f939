using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;
using AbemCluster.Kernels;

namespace AbemCluster.Integration.General;

/// <summary>Every <see cref="PairKernel"/> of an integrand, from one value of G at each pair of points.</summary>
internal abstract unsafe class PairKernels<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static PairKernels<TLanes, T> For(Wave wave, Integrand integrand) =>
        wave.Create(new Factory(wave, integrand));

    /// <summary>Writes each channel's kernel times both weights, for one pair of points after another.</summary>
    /// <param name="pairs">The pairs.</param>
    /// <param name="values">Gets a register of real parts and one of imaginary parts for each.</param>
    public abstract void Evaluate(in Pairs pairs, T* values);

    /// <summary>
    /// Pairs of a test point x and a trial point y. Each lies a stride after that of the pair before.
    /// </summary>
    public readonly struct Pairs(T* x, nint xStride, T* y, nint yStride, int count)
    {
        public readonly T* X = x,
            Y = y;

        public readonly nint XStride = xStride,
            YStride = yStride;

        public readonly int Count = count;
    }

    private sealed class Factory(Wave wave, Integrand integrand) : IWaveFactory<PairKernels<TLanes, T>>
    {
        public PairKernels<TLanes, T> Create<TWave>()
            where TWave : struct, IWave => new OfWave<TWave>(wave, integrand);
    }

    private sealed class OfWave<TWave>(Wave wave, Integrand integrand) : PairKernels<TLanes, T>
        where TWave : struct, IWave
    {
        /// <summary>The registers that the channels share for each pair: e, G and -G'.</summary>
        private const int Way = 0,
            Green = 3,
            Slope = 5,
            Fields = 7;

        private readonly Scalar<T> rate = (Scalar<T>)wave.Rate,
            ofNormals = (Scalar<T>)(-wave.Wavenumber * wave.Wavenumber);

        private readonly PairKernel[] kernels = [.. integrand.Channels.Select(channel => channel.Kernel)];

        private readonly bool hasSlopes =
            integrand.Has(PairKernel.TrialSlope)
            || integrand.Has(PairKernel.TestSlope)
            || integrand.Has(PairKernel.CurlOfPotential);

        private AlignedBuffer<T> shared = new(0);

        private nint Width => kernels.Length * 2 * TLanes.Count;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Evaluate(in Pairs pairs, T* values)
        {
            int length = Fields * TLanes.Count * pairs.Count;
            shared = shared.Span.Length < length ? new(2 * length) : shared;
            EvaluateGreen(pairs);
            for (int channel = 0, repeat = 0; channel < kernels.Length; channel++, values += 2 * TLanes.Count)
            {
                // The channels of one kernel go through the curls of y, and those of Maue's form through those of x
                // too.
                repeat = channel > 0 && kernels[channel] == kernels[channel - 1] ? repeat + 1 : 0;
                int ofX = PointField.Curls + (3 * (repeat / 2)),
                    ofY = PointField.Curls + (3 * (repeat % 2));
                switch (kernels[channel])
                {
                    case PairKernel.TrialSlope:
                        Heights(pairs.Y, pairs.YStride, pairs.X, pairs.XStride, pairs.Count, 1, values);
                        break;
                    case PairKernel.TestSlope:
                        Heights(pairs.X, pairs.XStride, pairs.Y, pairs.YStride, pairs.Count, -1, values);
                        break;
                    case PairKernel.Normals:
                        Products<Two>(pairs, PointField.Normal, PointField.Normal, values);
                        break;
                    case PairKernel.Curls:
                        Products<One>(pairs, ofX, ofY, values);
                        break;
                    case PairKernel.CurlOfPotential:
                        TripleProducts(pairs, ofY, values);
                        break;
                    default:
                        Values(pairs, values);
                        break;
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static TLanes Get(T* point, int field) => LanePoints<TLanes, T>.Get(point, field);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static LaneVector<TLanes, T> Vector(T* point, int field) =>
            LaneVector<TLanes, T>.Load(point + (field * TLanes.Count), TLanes.Count);

        /// <summary>Stores a factor times the complex number that begins at a field.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Put(TLanes factor, T* pair, int field, T* value)
        {
            TLanes.Store(factor * Get(pair, field), value);
            TLanes.Store(factor * Get(pair, field + 1), value + TLanes.Count);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void EvaluateGreen(in Pairs pairs)
        {
            T* x = pairs.X,
                y = pairs.Y;
            LaneComplex<TLanes, T> rates = new(rate);
            for (T* pair = shared.Start, end = End(pairs.Count); pair < end; pair += Fields * TLanes.Count)
            {
                var way = Vector(x, PointField.Position) - Vector(y, PointField.Position);
                TLanes distance = TLanes.Sqrt(way.Dot(way)),
                    inverse = TLanes.Constant(1) / distance,
                    weight = TLanes.Constant(TWave.Factor) * Get(x, PointField.Weight) * Get(y, PointField.Weight);
                (inverse * way).Store(pair + (Way * TLanes.Count));
                GreenAndSlope<TWave>.Evaluate(
                    distance,
                    inverse,
                    weight,
                    rates,
                    hasSlopes,
                    pair + (Green * TLanes.Count)
                );
                x += pairs.XStride;
                y += pairs.YStride;
            }
        }

        /// <summary>sign -G' (N.e) J, with N at one point and J at the other.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Heights(T* own, nint ownStride, T* other, nint otherStride, int count, int sign, T* value)
        {
            var (signs, width) = (TLanes.Broadcast(T.CreateTruncating(sign)), Width);
            for (T* pair = shared.Start, end = End(count); pair < end; pair += Fields * TLanes.Count, value += width)
            {
                var height = Vector(own, PointField.Normal).Dot(Vector(pair, Way));
                Put(signs * Get(other, PointField.Jacobian) * height, pair, Slope, value);
                own += ownStride;
                other += otherStride;
            }
        }

        /// <summary>
        /// G times the product of a vector at x and one at y; and times -k^2 if there are two factors.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Products<TFactors>(in Pairs pairs, int ofX, int ofY, T* value)
            where TFactors : struct, ICount
        {
            T* x = pairs.X + (ofX * TLanes.Count),
                y = pairs.Y + (ofY * TLanes.Count);
            var (xStride, yStride, width) = (pairs.XStride, pairs.YStride, Width);
            LaneComplex<TLanes, T> factor = new(ofNormals);
            for (
                T* pair = shared.Start, end = End(pairs.Count);
                pair < end;
                pair += Fields * TLanes.Count, value += width
            )
            {
                var kernel =
                    Vector(x, 0).Dot(Vector(y, 0)) * new LaneComplex<TLanes, T>(Get(pair, Green), Get(pair, Green + 1));
                kernel = TFactors.Value == 2 ? factor * kernel : kernel;
                TLanes.Store(kernel.Real, value);
                TLanes.Store(kernel.Imaginary, value + TLanes.Count);
                x += xStride;
                y += yStride;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void TripleProducts(in Pairs pairs, int ofY, T* value)
        {
            T* x = pairs.X,
                y = pairs.Y + (ofY * TLanes.Count);
            var (xStride, yStride, width) = (pairs.XStride, pairs.YStride, Width);
            for (
                T* pair = shared.Start, end = End(pairs.Count);
                pair < end;
                pair += Fields * TLanes.Count, value += width
            )
            {
                Put(Vector(x, PointField.Normal).Cross(Vector(pair, Way)).Dot(Vector(y, 0)), pair, Slope, value);
                x += xStride;
                y += yStride;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Values(in Pairs pairs, T* value)
        {
            T* x = pairs.X,
                y = pairs.Y;
            var (xStride, yStride, width) = (pairs.XStride, pairs.YStride, Width);
            for (
                T* pair = shared.Start, end = End(pairs.Count);
                pair < end;
                pair += Fields * TLanes.Count, value += width
            )
            {
                Put(Get(x, PointField.Jacobian) * Get(y, PointField.Jacobian), pair, Green, value);
                x += xStride;
                y += yStride;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private T* End(int count) => shared.Start + (count * Fields * TLanes.Count);
    }
}
