using AbemCluster.Hardware;

namespace AbemCluster.Geometry;

/// <summary>
/// Orders points by halving their bounding box again and again. Every cut falls on a power of two, so each aligned run
/// of 16, 32, 64, ... points in the order is one compact cluster.
/// </summary>
internal static class SpatialOrder
{
    public static int[] Of(ReadOnlySpan<Point3> points)
    {
        int[] order = [.. Enumerable.Range(0, points.Length)];
        Sort(points, order, new Point3[points.Length], new (double, int)[points.Length]);
        return order;
    }

    private static void Sort(
        ReadOnlySpan<Point3> points,
        Span<int> order,
        Span<Point3> members,
        Span<(double, int)> keys
    )
    {
        if (order.Length <= Lanes.Packet)
        {
            return;
        }

        for (int i = 0; i < order.Length; i++)
        {
            members[i] = points[order[i]];
        }

        int axis = Box.Around(members[..order.Length]).LongestAxis;
        for (int i = 0; i < order.Length; i++)
        {
            keys[i] = (members[i][axis], order[i]);
        }

        keys[..order.Length].Sort(order);
        int cut = 1 << int.Log2(2 * order.Length / 3);
        cut = Math.Max(cut, Lanes.Packet);
        Sort(points, order[..cut], members, keys);
        Sort(points, order[cut..], members, keys);
    }
}
