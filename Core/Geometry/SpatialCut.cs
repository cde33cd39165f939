using System.Runtime.CompilerServices;
using AbemCluster.Hardware;

namespace AbemCluster.Geometry;

/// <summary>
/// A place at which a <see cref="SpatialOrder"/> may cut some points. It lies between whole packets. Its cost is the
/// sum of count times squared diameter over both sides.
/// </summary>
/// <param name="Cost">Infinite if no place is allowed.</param>
/// <param name="Place">The number of points before it.</param>
internal readonly record struct SpatialCut(double Cost, int Place)
{
    /// <summary>Each side of a cut gets at least one in so many of the points, which bounds the depth.</summary>
    private const int MostUneven = 8;

    /// <summary>The first cut of least cost before any of some consecutive points of a list.</summary>
    /// <param name="points">The positions.</param>
    /// <param name="along">The consecutive points.</param>
    /// <param name="before">Those of the list before them.</param>
    /// <param name="after">Those after them.</param>
    /// <param name="isTied">Whether a point has to stay with the one before it.</param>
    /// <param name="costs">Room for a number for each packet of those points.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SpatialCut Best(
        Point3[] points,
        ReadOnlySpan<int> along,
        PointSet before,
        PointSet after,
        Func<int, bool>? isTied,
        double[] costs
    )
    {
        var (box, count) = (after.Box, before.Count + along.Length + after.Count);
        for (int i = along.Length - 1, place = before.Count + i; i >= 0; i--, place--)
        {
            box = box.Union(new(points[along[i]], points[along[i]]));
            if (place % Lanes.Packet == 0)
            {
                costs[i / Lanes.Packet] = (count - place) * box.Size.Dot(box.Size);
            }
        }

        var best = new SpatialCut(double.PositiveInfinity, Lanes.Packet);
        box = before.Box;
        for (int i = 0, place = before.Count; i < along.Length; i++, place++)
        {
            if (
                place % Lanes.Packet == 0
                && (long)MostUneven * Math.Min(place, count - place) >= count
                && isTied?.Invoke(along[i]) != true
            )
            {
                double cost = costs[i / Lanes.Packet] + (place * box.Size.Dot(box.Size));
                best = cost < best.Cost ? new(cost, place) : best;
            }

            box = box.Union(new(points[along[i]], points[along[i]]));
        }

        return best;
    }
}

/// <summary>The number of some points, and the box around them.</summary>
internal readonly record struct PointSet(int Count, Box Box)
{
    public static PointSet Empty => new(0, Box.Empty);

    public static PointSet Of(Point3[] points) => points is [] ? Empty : new(points.Length, Box.Around(points));

    public static PointSet Union(IEnumerable<PointSet> sets) =>
        sets.Aggregate(Empty, (a, b) => new(a.Count + b.Count, a.Box.Union(b.Box)));
}
