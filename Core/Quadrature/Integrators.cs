using System.Numerics;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;

namespace AbemCluster.Quadrature;

/// <summary>Puts the integrators together for a kernel, a vector width and the precision that the tolerance needs.</summary>
internal static class Integrators
{
    /// <summary>The relative rounding error of the kernel in single precision, per radian of phase.</summary>
    private const double SingleRounding = 1e-7;

    /// <summary>For G, between the elements or edges of a mesh and its elements.</summary>
    public static IRowIntegrator OnSurface(IntegralSettings settings, Mesh mesh)
    {
        var near = Cones<Green>(settings, Subtraction(settings));
        return settings.Tolerance >= SingleRounding * (4 + (Math.Abs(settings.Wavenumber) * mesh.Diameter))
            ? Lanes.Create(settings.Width, new RowFactory<Green, float>(settings, near))
            : Lanes.Create(settings.Width, new RowFactory<Green, double>(settings, near));
    }

    /// <summary>For any kernel, between points at any distance off the surface and its elements.</summary>
    public static IRowIntegrator AtPoints<TKernel>(IntegralSettings settings)
        where TKernel : struct, IKernel =>
        Lanes.Create(settings.Width, new RowFactory<TKernel, double>(settings, Cones<TKernel>(settings, fallback: null)));

    public static IPairIntegrator Cones<TKernel>(IntegralSettings settings, IPairIntegrator? fallback)
        where TKernel : struct, IKernel => Lanes.Create(settings.Width, new ConeFactory<TKernel>(settings, fallback));

    public static IPairIntegrator Subtraction(IntegralSettings settings) => Lanes.Create(settings.Width, new SubtractionFactory(settings));

    private sealed class RowFactory<TKernel, T>(IntegralSettings settings, IPairIntegrator near) : ILanesFactory<T, IRowIntegrator>
        where TKernel : struct, IKernel
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public IRowIntegrator Create<TLanes>()
            where TLanes : struct, ILanes<TLanes, T> => new RowIntegrator<TKernel, TLanes, T>(settings, near);
    }

    private sealed class ConeFactory<TKernel>(IntegralSettings settings, IPairIntegrator? fallback) : ILanesFactory<double, IPairIntegrator>
        where TKernel : struct, IKernel
    {
        public IPairIntegrator Create<TLanes>()
            where TLanes : struct, ILanes<TLanes, double> => new ConeIntegrator<TKernel, TLanes>(settings, fallback);
    }

    private sealed class SubtractionFactory(IntegralSettings settings) : ILanesFactory<double, IPairIntegrator>
    {
        public IPairIntegrator Create<TLanes>()
            where TLanes : struct, ILanes<TLanes, double> => new SubtractionIntegrator<TLanes>(settings);
    }
}
