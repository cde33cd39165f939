using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;
using AbemCluster.Kernels;

namespace AbemCluster.Integration;

/// <summary>Every <see cref="PairKernel"/> of an integrand, from one value of G at each pair of points.</summary>
internal abstract unsafe class PairKernels<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static PairKernels<TLanes, T> For(Wave wave, Integrand integrand) => wave.Create(new Factory(wave, integrand));

    /// <summary>Writes each channel's kernel times both weights, for one pair of points after another.</summary>
    /// <param name="x">A test point of <see cref="LanePoints{TLanes, T}"/>.</param>
    /// <param name="xStride">From it to that of the next pair.</param>
    /// <param name="y">A trial point.</param>
    /// <param name="yStride">From it to that of the next pair.</param>
    /// <param name="count">The number of pairs.</param>
    /// <param name="values">Gets a register of real parts and one of imaginary parts for each.</param>
    public abstract void Evaluate(T* x, nint xStride, T* y, nint yStride, int count, T* values);

    private sealed class Factory(Wave wave, Integrand integrand) : IWaveFactory<PairKernels<TLanes, T>>
    {
        public PairKernels<TLanes, T> Create<TWave>()
            where TWave : struct, IWave => new OfWave<TWave>(wave, integrand);
    }

    private sealed class OfWave<TWave>(Wave wave, Integrand integrand) : PairKernels<TLanes, T>
        where TWave : struct, IWave
    {
        private readonly Scalar<T> rate = (Scalar<T>)wave.Rate,
            ofNormals = (Scalar<T>)(-wave.Wavenumber * wave.Wavenumber);

        /// <summary>A bit for each kernel.</summary>
        private readonly int wanted = Enum.GetValues<PairKernel>().Where(integrand.Has).Sum(Bit);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Evaluate(T* x, nint xStride, T* y, nint yStride, int count, T* values)
        {
            int has = wanted;
            bool slopes =
                (has & (Bit(PairKernel.TrialSlope) | Bit(PairKernel.TestSlope) | Bit(PairKernel.CurlOfPotential))) != 0;
            for (; count > 0; count--, x += xStride, y += yStride)
            {
                var way = Vector(x, PointField.Position) - Vector(y, PointField.Position);
                TLanes distance = TLanes.Sqrt(way.Dot(way)),
                    inverse = TLanes.Constant(1) / distance,
                    weight = TLanes.Constant(TWave.Factor) * Get(x, PointField.Weight) * Get(y, PointField.Weight);
                way = inverse * way;
                GreenAndSlope<TWave>.Evaluate<TLanes, T>(distance, inverse, weight, new(rate), slopes, out var green, out var slope);
                if ((has & Bit(PairKernel.TrialSlope)) != 0)
                {
                    Put(ref values, slope, Vector(y, PointField.Normal).Dot(way) * Get(x, PointField.Jacobian));
                }

                if ((has & Bit(PairKernel.Normals)) != 0)
                {
                    var cosine = Vector(x, PointField.Normal).Dot(Vector(y, PointField.Normal));
                    Put(ref values, new LaneComplex<TLanes, T>(ofNormals) * green, cosine);
                }

                if ((has & Bit(PairKernel.TestSlope)) != 0)
                {
                    var height = default(TLanes) - Vector(x, PointField.Normal).Dot(way);
                    Put(ref values, slope, height * Get(y, PointField.Jacobian));
                }

                if ((has & Bit(PairKernel.CurlOfPotential)) != 0)
                {
                    PutCurls(ref values, slope, Vector(x, PointField.Normal).Cross(way), y);
                }

                if ((has & Bit(PairKernel.Value)) != 0)
                {
                    Put(ref values, green, Get(x, PointField.Jacobian) * Get(y, PointField.Jacobian));
                }

                if ((has & Bit(PairKernel.Curls)) != 0)
                {
                    PutCurls(ref values, green, Vector(x, PointField.Curls), y);
                    if (TWave.Dimension == 3)
                    {
                        PutCurls(ref values, green, Vector(x, PointField.Curls + 3), y);
                    }
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static int Bit(PairKernel kernel) => 1 << (int)kernel;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static TLanes Get(T* point, int field) => LanePoints<TLanes, T>.Get(point, field);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static LaneVector<TLanes, T> Vector(T* point, int field) =>
            LaneVector<TLanes, T>.Load(point + (field * TLanes.Count), TLanes.Count);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Put(ref T* values, in LaneComplex<TLanes, T> kernel, TLanes factor)
        {
            TLanes.Store(factor * kernel.Real, values);
            TLanes.Store(factor * kernel.Imaginary, values + TLanes.Count);
            values += 2 * TLanes.Count;
        }

        /// <summary>A kernel times the product of a vector with each curl of a point.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void PutCurls(ref T* values, in LaneComplex<TLanes, T> kernel, in LaneVector<TLanes, T> with, T* y)
        {
            Put(ref values, kernel, with.Dot(Vector(y, PointField.Curls)));
            if (TWave.Dimension == 3)
            {
                Put(ref values, kernel, with.Dot(Vector(y, PointField.Curls + 3)));
            }
        }
    }
}
