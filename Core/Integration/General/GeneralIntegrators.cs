using System.Numerics;
using AbemCluster.Geometry;
using AbemCluster.Hardware;

namespace AbemCluster.Integration.General;

/// <summary>
/// The part of <see cref="Integrators"/> for the general path. It chooses the precision and the lanes.
/// </summary>
internal static class GeneralIntegrators
{
    /// <summary>In single precision, 1 / r^3 leaves the range of numbers on smaller elements than this.</summary>
    private const double SmallestForSingle = 1e-9;

    public static IRowIntegrator OnSurface(IntegralSettings settings, Mesh mesh) =>
        settings.Wave.Dimension == 3
        && settings.AllowsSingle(mesh)
        && Array.TrueForAll(mesh.Elements, element => element.Radius >= SmallestForSingle)
            ? Lanes.Create(settings.Width, new RowFactory<float>(settings, mesh.Map, DuffyPlan.MostPieces))
            : Lanes.Create(settings.Width, new RowFactory<double>(settings, mesh.Map, DuffyPlan.MostPieces));

    /// <summary>A point off the surface needs few pieces, so it has no limit.</summary>
    public static IRowIntegrator AtPoints(IntegralSettings settings, Mesh mesh) =>
        Lanes.Create(settings.Width, new RowFactory<double>(settings, mesh.Map, double.PositiveInfinity));

    /// <summary>For close pairs, in double precision.</summary>
    public static IPairIntegrator ClosePairs(IntegralSettings settings, ElementMap map, double mostPieces) =>
        Lanes.Create(settings.Width, new PairFactory<double>(settings, map, mostPieces));

    private sealed class RowFactory<T>(IntegralSettings settings, ElementMap map, double mostPieces)
        : ILanesFactory<T, IRowIntegrator>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public IRowIntegrator Create<TLanes>()
            where TLanes : struct, ILanes<TLanes, T>
        {
            var close = new PairFactory<T>(settings, map, mostPieces).Create<TLanes>();
            if (typeof(T) == typeof(float))
            {
                close = new MixedPrecisionPairs(
                    settings.Tolerance,
                    close,
                    new(() => ClosePairs(settings, map, mostPieces))
                );
            }

            return new GeneralRows<TLanes, T>(settings, map, Remembered(close));
        }

        private IPairIntegrator Remembered(IPairIntegrator close) =>
            !settings.FastPaths.HasFlag(FastPaths.CongruentPairs) ? close
            : map.IsFlat ? new CongruentPairs<long>(settings, close)
            : RememberedPairs.Suits(settings) ? new RememberedPairs(settings, map, close)
            : close;
    }

    private sealed class PairFactory<T>(IntegralSettings settings, ElementMap map, double mostPieces)
        : ILanesFactory<T, IPairIntegrator>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public IPairIntegrator Create<TLanes>()
            where TLanes : struct, ILanes<TLanes, T> =>
            new GeneralPairs<TLanes, T>(
                settings,
                map,
                mostPieces,
                settings.FastPaths.HasFlag(FastPaths.IteratedIntegration)
                    ? new(() => Lanes.Create(settings.Width, new IteratedFactory(settings, map)))
                    : null
            );
    }

    /// <summary>Heights across a gap are small differences, so they are always in double precision.</summary>
    private sealed class IteratedFactory(IntegralSettings settings, ElementMap map)
        : ILanesFactory<double, IPairIntegrator>
    {
        public IPairIntegrator Create<TLanes>()
            where TLanes : struct, ILanes<TLanes, double> => new IteratedPairs<TLanes>(settings, map);
    }
}
