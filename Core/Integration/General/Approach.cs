using AbemCluster.Geometry;

namespace AbemCluster.Integration.General;

/// <summary>The image of a straight line between two barycentric nodes of an element. They may be equal.</summary>
internal readonly record struct ElementLine(Simplex Element, Point3 From, Point3 To)
{
    public Point3 Node(double place) => From + (place * (To - From));

    public static ElementLine Side(in Simplex element, int corner) =>
        new(element, Point3.Axis(corner), Point3.Axis((corner + 1) % 3));

    public static ElementLine Corner(in Simplex element, int corner) =>
        new(element, Point3.Axis(corner), Point3.Axis(corner));
}

/// <summary>Where one <see cref="ElementLine"/> passes closest to another.</summary>
internal static class Approach
{
    private const int MostSteps = 6;

    /// <summary>
    /// The singularity that the other line puts on the first. Lines that cross at a small angle part slowly, which
    /// moves it away. Each step finds the closest points of the two tangents.
    /// </summary>
    public static Singularity Of(ElementMap map, in ElementLine line, in ElementLine other)
    {
        double s = 0.5,
            t = 0.5;
        for (int step = 1; ; step++)
        {
            var (x, alongX) = At(map, line, s, line.Element.A);
            var (y, alongY) = At(map, other, t, line.Element.A);
            var (nextS, nextT) = OfSegments(x - (s * alongX), alongX, y - (t * alongY), alongY);
            double distance = (x + ((nextS - s) * alongX) - y - ((nextT - t) * alongY)).Length,
                moved = (Math.Abs(nextS - s) * alongX.Length) + (Math.Abs(nextT - t) * alongY.Length);
            (s, t) = (nextS, nextT);
            if (map.IsFlat || step == MostSteps || moved <= distance / 4)
            {
                double speed = alongY == default ? alongX.Length : alongX.Cross(alongY.Unit()).Length;
                return new(s, speed > 0 ? distance / speed : double.PositiveInfinity);
            }
        }
    }

    private static (Point3 Position, Point3 Tangent) At(
        ElementMap map,
        in ElementLine line,
        double place,
        Point3 origin
    )
    {
        var (point, way) = (map.At(line.Element, line.Node(place), origin), line.To - line.From);
        return (point.Position, (way.Y * point.AlongAB) + (way.Z * point.AlongAC));
    }

    /// <summary>The s and t in [0, 1] for which x + s a is nearest to y + t b.</summary>
    private static (double S, double T) OfSegments(Point3 x, Point3 a, Point3 y, Point3 b)
    {
        Point3 way = y - x,
            across = a.Cross(b);
        double s = across == default ? 0.5 : Math.Clamp(way.Cross(b).Dot(across) / across.Dot(across), 0, 1),
            t = b == default ? 0 : Math.Clamp(((s * a) - way).Dot(b) / b.Dot(b), 0, 1);
        return (Math.Clamp((way + (t * b)).Dot(a) / a.Dot(a), 0, 1), t);
    }
}
