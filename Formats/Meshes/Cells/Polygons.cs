using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Cells;

/// <summary>
/// Cuts faces into triangles, concave and warped ones too. The cuts depend on the positions alone, not on where the
/// list of corners starts or which way it runs. Triangles without area are kept, since they may close the surface.
/// </summary>
internal static class Polygons
{
    /// <summary>The cosine of the fold at which the halves of a quadrilateral lie on each other.</summary>
    private const double Folded = -0.95;

    /// <summary>Adds the triangles' corners. False if the face crosses itself.</summary>
    public static bool TryCut(ReadOnlySpan<Point3> at, ReadOnlySpan<int> ring, List<int> corners)
    {
        if (ring.Length == 3)
        {
            corners.AddRange(ring);
            return true;
        }

        // A quadrilateral that repeats a corner is a triangle.
        Span<int> distinct = ring.Length <= 16 ? stackalloc int[16] : new int[ring.Length];
        int count = 0;
        for (int i = 0; i < ring.Length; i++)
        {
            distinct[count] = ring[i];
            count += at[ring[i]] == at[ring[(i + 1) % ring.Length]] ? 0 : 1;
        }

        return count switch
        {
            < 3 => TryCut(at, [ring[0], ring[0], ring[0]], corners),
            3 => TryCut(at, distinct[..3], corners),
            4 => TryCutQuadrilateral(at, distinct[..4], corners),
            _ => new EarClipping(at, distinct[..count]).TryCut(corners),
        };
    }

    /// <summary>An order of points, to settle ties.</summary>
    public static (double, double, double) Order(Point3 point) => (point.X, point.Y, point.Z);

    private static bool TryCutQuadrilateral(ReadOnlySpan<Point3> at, ReadOnlySpan<int> ring, List<int> corners)
    {
        Point3 a = at[ring[0]],
            b = at[ring[1]],
            c = at[ring[2]],
            d = at[ring[3]];
        double first = Fold(a, b, c, d),
            second = Fold(b, c, d, a),
            excess = ((c - a).Length / (d - b).Length) - 1;
        bool fromFirst =
            Math.Min(first, second) <= 0 ? first > second
            : Math.Abs(excess) > 1e-5 ? excess < 0
            : Order(Least(a, c)).CompareTo(Order(Least(b, d))) < 0;
        int start = fromFirst ? 0 : 1;
        corners.AddRange(
            ring[start],
            ring[start + 1],
            ring[start + 2],
            ring[start],
            ring[start + 2],
            ring[(start + 3) % 4]
        );
        return Math.Max(first, second) > Folded;
    }

    private static Point3 Least(Point3 a, Point3 b) => Order(a).CompareTo(Order(b)) < 0 ? a : b;

    /// <summary>The cosine between the normals of abc and acd; 0 if one of them has next to no area.</summary>
    public static double Fold(Point3 a, Point3 b, Point3 c, Point3 d)
    {
        Point3 left = (b - a).Cross(c - a),
            right = (c - a).Cross(d - a);
        var (one, other) = (left.Length, right.Length);
        return Math.Min(one, other) > (1e-5 * Math.Max(one, other)) + (1e-12 * (c - a).Dot(c - a))
            ? left.Dot(right) / (one * other)
            : 0;
    }
}
