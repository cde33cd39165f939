using AbemCluster.Hardware;
using AbemCluster.Kernels;

namespace AbemCluster.Tests.Support;

/// <summary>A kernel at a list of distances, for callers that are not generic in the kernel or the lanes.</summary>
internal abstract class KernelLoop
{
    /// <summary>For G, or for -G'/r if <paramref name="slope"/> is set.</summary>
    public static KernelLoop For(Wave wave, bool slope, VectorWidth width) =>
        wave.CreateKernel(new Factory(wave, width), slope);

    /// <summary>The arrays have room for whole registers. What lies past the count is overwritten.</summary>
    /// <param name="count">The number of distances.</param>
    /// <param name="distances">r.</param>
    /// <param name="real">Holds a weight for each distance, and gets the real part of weight times kernel.</param>
    /// <param name="imaginary">Gets its imaginary part.</param>
    public abstract void Evaluate(int count, double[] distances, double[] real, double[] imaginary);

    private sealed class Factory(Wave wave, VectorWidth width) : IKernelFactory<KernelLoop>
    {
        public KernelLoop Create<TKernel>()
            where TKernel : struct, IKernel => Lanes.Create(width, new Factory<TKernel>(wave));
    }

    private sealed class Factory<TKernel>(Wave wave) : ILanesFactory<double, KernelLoop>
        where TKernel : struct, IKernel
    {
        public KernelLoop Create<TLanes>()
            where TLanes : struct, ILanes<TLanes, double> => new Vectorised<TKernel, TLanes>((Scalar<double>)wave.Rate);
    }

    private sealed unsafe class Vectorised<TKernel, TLanes>(Scalar<double> rate) : KernelLoop
        where TKernel : struct, IKernel
        where TLanes : struct, ILanes<TLanes, double>
    {
        public override void Evaluate(int count, double[] distances, double[] real, double[] imaginary)
        {
            int length = Lanes.RoundUp(count, TLanes.Count);
            distances.AsSpan(count..length).Fill(1);
            real.AsSpan(count..length).Clear();
            fixed (
                double* r = distances,
                    re = real,
                    im = imaginary.AsSpan(0, length)
            )
            {
                for (int i = 0; i < length; i += TLanes.Count)
                {
                    var weight = TLanes.Constant(TKernel.Factor) * TLanes.Load(re + i);
                    TKernel.Evaluate<TLanes, double>(TLanes.Load(r + i), weight, new(rate), out var a, out var b);
                    TLanes.Store(a, re + i);
                    TLanes.Store(b, im + i);
                }
            }
        }
    }
}
