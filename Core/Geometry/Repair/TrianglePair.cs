using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace AbemCluster.Geometry.Repair;

/// <summary>
/// Two convex sets are apart exactly if their projections on some axis are. For triangles it is enough to try the two
/// normals, the products of two edges, and the normals of the edges within each plane. The widest gap on those axes is
/// a length, negative if they cross, so rounding is allowed for in one place and no case is singular.
/// </summary>
internal readonly ref struct TrianglePair(ReadOnlySpan<Point3> one, ReadOnlySpan<Point3> other)
{
    private const int Axes = 17,
        FirstInPlane = 11;

    private readonly ReadOnlySpan<Point3> one = one,
        other = other;

    /// <param name="rounding">Triangles do not cross or overlap by less than its slack.</param>
    /// <param name="adjacent">They share a corner, so touching is no news.</param>
    /// <param name="sameBody">Then a gap is real unless it is within rounding, as through a thin plate.</param>
    [MethodImpl(AggressiveOptimization)]
    public Meeting Meet(Rounding rounding, bool adjacent, bool sameBody)
    {
        double slack = rounding.Slack;
        Point3 first = Normal(one);
        if (IsBeside(one, first, other, adjacent, slack))
        {
            return Meeting.None;
        }

        Point3 second = Normal(other);
        if (IsBeside(other, second, one, adjacent, slack))
        {
            return Meeting.None;
        }

        Point3 surer = (first.Dot(first) >= second.Dot(second) ? first : second).Unit();
        Span<Point3> axes = stackalloc Point3[Axes];
        (axes[0], axes[1]) = (first, second);
        for (int i = 0; i < 3; i++)
        {
            (axes[FirstInPlane + i], axes[FirstInPlane + 3 + i]) = (
                Edge(one, i).Cross(surer),
                Edge(other, i).Cross(surer)
            );
            for (int j = 0; j < 3; j++)
            {
                axes[2 + (3 * i) + j] = Edge(one, i).Cross(Edge(other, j));
            }
        }

        var (widest, inPlane) = (double.NegativeInfinity, double.NegativeInfinity);
        for (int axis = 0; axis < Axes; axis++)
        {
            double gap = Gap(axes[axis]);
            if (gap > 0 && gap > (sameBody ? rounding.ErrorAlong(axes[axis].Unit(), one[0]) : slack))
            {
                return Meeting.None;
            }

            (widest, inPlane) = (Math.Max(widest, gap), axis < FirstInPlane ? inPlane : Math.Max(inPlane, gap));
        }

        var (a, b) = (Projection(one, surer), Projection(other, surer));
        bool coplanar =
            Math.Max(a.High, b.High) - Math.Min(a.Low, b.Low)
            <= 2 * (sameBody ? rounding.ErrorAlong(surer, one[0]) : slack);
        return coplanar && inPlane < -2 * slack ? Meeting.Overlap
            : widest < -2 * slack ? Meeting.Cross
            : adjacent ? Meeting.None
            : Meeting.Touch;
    }

    [MethodImpl(AggressiveInlining)]
    private static Point3 Normal(ReadOnlySpan<Point3> at) => (at[1] - at[0]).Cross(at[2] - at[0]);

    [MethodImpl(AggressiveInlining)]
    private static Point3 Edge(ReadOnlySpan<Point3> at, int side) => at[side == 2 ? 0 : side + 1] - at[side];

    /// <summary>The usual case, with no root: seen along its normal, a triangle has the other beyond an edge.</summary>
    [MethodImpl(AggressiveInlining)]
    private static bool IsBeside(
        ReadOnlySpan<Point3> at,
        Point3 normal,
        ReadOnlySpan<Point3> beyond,
        bool adjacent,
        double slack
    )
    {
        for (int side = 0; side < 3; side++)
        {
            Point3 outward = Edge(at, side).Cross(normal),
                origin = at[side];
            double least = double.MinNative(
                outward.Dot(beyond[0] - origin),
                double.MinNative(outward.Dot(beyond[1] - origin), outward.Dot(beyond[2] - origin))
            );
            if (least * Math.Abs(least) > (adjacent ? -1 : 1) * slack * slack * outward.Dot(outward))
            {
                return true;
            }
        }

        return false;
    }

    private double Gap(Point3 axis)
    {
        var (a, b, length) = (Projection(one, axis), Projection(other, axis), axis.Length);
        return length > 0 ? Math.Max(a.Low - b.High, b.Low - a.High) / length : double.NegativeInfinity;
    }

    [MethodImpl(AggressiveInlining)]
    private (double Low, double High) Projection(ReadOnlySpan<Point3> at, Point3 axis)
    {
        var (a, b, c) = (axis.Dot(at[0] - one[0]), axis.Dot(at[1] - one[0]), axis.Dot(at[2] - one[0]));
        return (double.MinNative(a, double.MinNative(b, c)), double.MaxNative(a, double.MaxNative(b, c)));
    }
}
