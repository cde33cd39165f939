using System.Numerics;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;

namespace AbemCluster.Quadrature;

/// <summary>
/// Puts the integrators together for a kernel, a vector width and the precision that the tolerance needs.
/// </summary>
internal static class Integrators
{
    /// <summary>The relative rounding error of the kernel in single precision, per radian of phase.</summary>
    private const double SingleRounding = 1e-7;

    /// <summary>For G, between the elements or edges of a mesh and its elements.</summary>
    public static IRowIntegrator OnSurface(IntegralSettings settings, Mesh mesh)
    {
        var fallback = Lanes.Create(settings.Width, new SubtractionFactory(settings));
        return settings.Tolerance >= SingleRounding * (4 + (Math.Abs(settings.Wavenumber) * mesh.Diameter))
            ? Lanes.Create(settings.Width, new RowFactory<Green, float>(settings, fallback))
            : Lanes.Create(settings.Width, new RowFactory<Green, double>(settings, fallback));
    }

    /// <summary>For any kernel, between points at any distance off the surface and its elements.</summary>
    public static IRowIntegrator AtPoints<TKernel>(IntegralSettings settings)
        where TKernel : struct, IKernel =>
        Lanes.Create(settings.Width, new RowFactory<TKernel, double>(settings, fallback: null));

    private sealed class RowFactory<TKernel, T>(IntegralSettings settings, IPairIntegrator? fallback)
        : ILanesFactory<T, IRowIntegrator>
        where TKernel : struct, IKernel
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public IRowIntegrator Create<TLanes>()
            where TLanes : struct, ILanes<TLanes, T>
        {
            IPairIntegrator near = new ConeIntegrator<TKernel, TLanes, T>(settings, fallback);

            // Congruent pairs are found by rounding, which only single precision hides.
            return new RowIntegrator<TKernel, TLanes, T>(
                settings,
                typeof(T) == typeof(float) ? new CongruentPairs(settings, near) : near
            );
        }
    }

    private sealed class SubtractionFactory(IntegralSettings settings) : ILanesFactory<double, IPairIntegrator>
    {
        public IPairIntegrator Create<TLanes>()
            where TLanes : struct, ILanes<TLanes, double> => new SubtractionIntegrator<TLanes>(settings);
    }
}
