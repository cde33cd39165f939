using System.Numerics;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration.General;
using AbemCluster.Kernels;

namespace AbemCluster.Integration.Flat;

/// <summary>
/// The part of <see cref="Integrators"/> for flat elements. It chooses the precision, the packet loop and the
/// integrator of close pairs.
/// </summary>
internal static class FlatIntegrators
{
    public static IRowIntegrator OnSurface(IntegralSettings settings, Mesh mesh)
    {
        if (settings.Derivative == NormalDerivative.Both)
        {
            return new MaueRows(settings, OnSurface(settings with { Derivative = NormalDerivative.None }, mesh));
        }

        bool single = IsAffine(settings) && settings.AllowsSingle(mesh);
        return settings.Wave.CreateKernel(new RowFactory(settings, single, onSurface: true), settings.IsDoubleLayer);
    }

    public static IRowIntegrator AtPoints(IntegralSettings settings)
    {
        // The kernel is G or -G'/r, with no height. The general integrator cannot take the second, so it is ruled out.
        var radial = settings with
        {
            Derivative = NormalDerivative.None,
            FastPaths = settings.FastPaths | FastPaths.PolynomialDuffy,
        };
        var rows = settings.Wave.CreateKernel(
            new RowFactory(radial, single: false, onSurface: false),
            settings.IsDoubleLayer
        );
        return settings.IsDoubleLayer ? new DoubleLayerAtPoints(rows) : rows;
    }

    /// <summary>At most affine functions on triangles.</summary>
    public static bool IsAffine(IntegralSettings settings) =>
        settings is { Trial: { Dimension: 2, Degree: <= 1 }, Test.Degree: <= 1 };

    /// <summary>Affine, and with a kernel that depends on r alone.</summary>
    public static bool IsLowestOrder(IntegralSettings settings) => IsAffine(settings) && !settings.IsDoubleLayer;

    private static bool Allows(IntegralSettings settings, FastPaths path) => settings.FastPaths.HasFlag(path);

    private static PacketLoop<TLanes, T> Loop<TKernel, TLanes, T>(IntegralSettings settings)
        where TKernel : struct, IKernel
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T> =>
        settings.Fused != FusedForm.None ? new FusedLoop<TLanes, T>(settings)
        : !IsLowestOrder(settings) || !Allows(settings, FastPaths.AffineLoop)
            ? new PolynomialLoop<TKernel, TLanes, T>(settings)
        : (settings.Test.Count, settings.Trial.Count) switch
        {
            (1, 1) => new AffineLoop<TKernel, TLanes, T, One, One>(settings),
            (1, _) => new AffineLoop<TKernel, TLanes, T, One, Three>(settings),
            (_, 1) => new AffineLoop<TKernel, TLanes, T, Three, One>(settings),
            _ => new AffineLoop<TKernel, TLanes, T, Three, Three>(settings),
        };

    /// <summary>For the close pairs of one operator on the surface.</summary>
    private static IPairIntegrator ClosePairs<TKernel>(IntegralSettings settings, bool single)
        where TKernel : struct, IKernel => PerTiltClass(settings, single, one => Duffy<TKernel>(one, onSurface: true));

    /// <summary>For those of a fused form. Pairs that need closed forms take one operator at a time.</summary>
    private static IPairIntegrator FusedClosePairs<TLanes, T>(IntegralSettings settings)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var separate = new SeparateSums(settings, one =>
            one.IsDoubleLayer
                ? ClosePairs<GreenSlope<SphericalWave>>(one, single: false)
                : ClosePairs<Green<SphericalWave>>(one, single: false)
        );
        return PerTiltClass(settings, typeof(T) == typeof(float), one => new FusedDuffy<TLanes, T>(one, separate));
    }

    /// <summary>An integrator for each class of tilt, each of which remembers its congruent pairs.</summary>
    private static IPairIntegrator PerTiltClass(
        IntegralSettings settings,
        bool single,
        Func<IntegralSettings, IPairIntegrator> create
    )
    {
        var classes = Array.ConvertAll(Tilt.Classes(settings), one => Remembered(one, create(one)));
        return classes is [var only] ? only : new TiltedPairs(settings, classes);

        IPairIntegrator Remembered(IntegralSettings one, IPairIntegrator pairs) =>
            !Allows(one, FastPaths.CongruentPairs) ? pairs
            : single && IsLowestOrder(one) ? new CongruentPairs<int>(one, pairs)
            : IsLowestOrder(one) && one.Fused == FusedForm.None ? pairs
            : new CongruentPairs<long>(one, pairs);
    }

    private static IPairIntegrator Duffy<TKernel>(IntegralSettings settings, bool onSurface)
        where TKernel : struct, IKernel => Lanes.Create(settings.Width, new DuffyFactory<TKernel>(settings, onSurface));

    private sealed class RowFactory(IntegralSettings settings, bool single, bool onSurface)
        : IKernelFactory<IRowIntegrator>
    {
        public IRowIntegrator Create<TKernel>()
            where TKernel : struct, IKernel =>
            single
                ? Lanes.Create(settings.Width, new RowFactory<TKernel, float>(settings, onSurface))
                : Lanes.Create(settings.Width, new RowFactory<TKernel, double>(settings, onSurface));
    }

    private sealed class RowFactory<TKernel, T>(IntegralSettings settings, bool onSurface)
        : ILanesFactory<T, IRowIntegrator>
        where TKernel : struct, IKernel
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public IRowIntegrator Create<TLanes>()
            where TLanes : struct, ILanes<TLanes, T> =>
            new PacketRows<TLanes, T>(
                settings,
                Loop<TKernel, TLanes, T>(settings),
                !onSurface ? Duffy<TKernel>(settings, onSurface)
                    : settings.Fused != FusedForm.None ? FusedClosePairs<TLanes, T>(settings)
                    : ClosePairs<TKernel>(settings, typeof(T) == typeof(float))
            );
    }

    /// <summary>A point off the surface needs few pieces, so it has no limit and no closed forms.</summary>
    private sealed class DuffyFactory<TKernel>(IntegralSettings settings, bool onSurface)
        : ILanesFactory<double, IPairIntegrator>
        where TKernel : struct, IKernel
    {
        public IPairIntegrator Create<TLanes>()
            where TLanes : struct, ILanes<TLanes, double>
        {
            double mostPieces = onSurface ? DuffyPlan.MostPieces : double.PositiveInfinity;
            if (!Allows(settings, FastPaths.PolynomialDuffy))
            {
                return GeneralIntegrators.ClosePairs(settings, ElementMap.Flat, mostPieces);
            }

            bool subtracts =
                onSurface
                && IsAffine(settings)
                && !settings.Wave.IsLossy
                && Allows(settings, FastPaths.SingularitySubtraction);
            return new PolynomialDuffy<TKernel, TLanes>(
                settings,
                mostPieces,
                subtracts ? new SingularitySubtraction<TLanes>(settings) : null
            );
        }
    }
}
