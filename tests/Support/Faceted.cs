using AbemCluster.Geometry;

namespace AbemCluster.Tests.Support;

/// <summary>A smooth body's facets as CAD tools make them, and the distance of any point from that body.</summary>
internal sealed record Faceted(Point3[][] Triangles, Func<Point3, double> Distance)
{
    /// <summary>Those of the corners of the <see cref="RoundedRectangle"/>.</summary>
    private static readonly Point3[] Centres = [new(1.5, 1, 0), new(-1.5, 1, 0), new(-1.5, -1, 0), new(1.5, -1, 0)];

    /// <param name="name">The body.</param>
    /// <param name="around">The number of facets in a whole circle; a multiple of 4.</param>
    public static Faceted Named(string name, int around) =>
        name switch
        {
            "sphere" => Turned(around, Arc(0, 0, 1, -90, 90)),
            "cylinder" => Turned(around, Line(0, -1, 1, -1), Line(1, -1, 1, 1), Line(1, 1, 0, 1)),
            "rod" => Turned(around, Line(0, -8, 1, -8), Line(1, -8, 1, 8), Line(1, 8, 0, 8)),
            "cone" => Turned(around, Line(0, 0, 1, 0), Line(1, 0, 0, 2)),
            "frustum" => Turned(around, Line(0, 0, 1, 0), Line(1, 0, 0.6, 3), Line(0.6, 3, 0, 3)),
            "capsule" => Turned(around, Arc(0, -4, 1, -90, 0), Line(1, -4, 1, 4), Arc(0, 4, 1, 0, 90)),
            "short capsule" => Turned(around, Arc(0, 0, 1, -90, 0), Line(1, 0, 1, 0.6), Arc(0, 0.6, 1, 0, 90)),
            "pencil" => Turned(around, Line(0, 0, 1, 0), Line(1, 0, 1, 4), Line(1, 4, 0, 8)),
            "torus" => Turned(around, Arc(1, 0, 0.4, 0, 360)),
            "filleted can" => Turned(
                around,
                Line(0, 0, 1, 0),
                Line(1, 0, 1, 2),
                Arc(0.7, 2, 0.3, 0, 90),
                Line(0.7, 2.3, 0, 2.3)
            ),
            "thin tube" => Turned(
                around,
                Line(0.995, 0, 1, 0),
                Line(1, 0, 1, 1),
                Line(1, 1, 0.995, 1),
                Line(0.995, 1, 0.995, 0)
            ),
            "thin bowl" => Turned(around, Arc(0, 0, 1, -90, 0), Line(1, 0, 0.995, 0), Arc(0, 0, 0.995, 0, -90)),
            "open bowl" => Turned(around, Arc(0, 0, 1, -90, 0)),
            "disc" => Turned(around, Line(0, 0, 1, 0)),
            "ellipsoid" => Ellipsoid(Named("sphere", around).Triangles, new(1.3, 1, 0.8)),
            "prism" => Named("cylinder", around) with { Triangles = Soup.Prism(Polygon(around), 2).Shifted(0, 0, -1) },
            "rounded block" => RoundedBlock(around),
            _ => throw new ArgumentOutOfRangeException(nameof(name)),
        };

    /// <summary>Facets of the unit sphere, stretched along the axes.</summary>
    public static Faceted Ellipsoid(Point3[][] sphere, Point3 axes) =>
        new(sphere.Moved(x => new(axes.X * x.X, axes.Y * x.Y, axes.Z * x.Z)), x =>
        {
            Point3 unit = new(x.X / axes.X, x.Y / axes.Y, x.Z / axes.Z),
                gradient = new(unit.X / axes.X, unit.Y / axes.Y, unit.Z / axes.Z);
            return Math.Abs(unit.Length - 1) * unit.Length / gradient.Length;
        });

    /// <summary>The corners of a regular polygon on the unit circle.</summary>
    public static Point3[] Polygon(int corners) => CircleSeries.Around(corners);

    /// <summary>The outline of a rectangle of 4 by 3, with corners of radius 0.5.</summary>
    public static Point3[] RoundedRectangle(int around) =>
        [
            .. from corner in Centres.Index()
            let start = 90 * corner.Index
            from point in Arc(corner.Item.X, corner.Item.Y, 0.5, start, start + 90).Points(around)
            select point,
        ];

    /// <summary>The signed distance from that outline.</summary>
    public static double BeyondRoundedRectangle(Point3 point) =>
        BeyondCorner(Math.Abs(point.X) - 1.5, Math.Abs(point.Y) - 1) - 0.5;

    /// <summary>The largest distance of a mesh from a body, at many points of each element.</summary>
    public static double Farthest(Mesh mesh, Func<Point3, double> distance) =>
        ElementPolynomial
            .Lattice(mesh.Dimension - 1, 6)
            .Max(node => Enumerable.Range(0, mesh.ElementCount).Max(e => distance(mesh.At(e, node).Position)));

    public Mesh Build() => Triangles.Build();

    private static double BeyondCorner(double x, double y) =>
        double.Hypot(Math.Max(x, 0), Math.Max(y, 0)) + Math.Min(Math.Max(x, y), 0);

    private static Faceted RoundedBlock(int around) =>
        new(
            Soup.Prism(RoundedRectangle(around), 2),
            point => Math.Abs(BeyondCorner(BeyondRoundedRectangle(point), Math.Abs(point.Z - 1) - 1))
        );

    private static Profile Line(double r, double z, double toR, double toZ) =>
        new(_ => [new(r, z, 0), new(toR, toZ, 0)], Simplex.Segment(new(r, z, 0), new(toR, toZ, 0)).DistanceTo);

    /// <summary>The angles are in degrees.</summary>
    private static Profile Arc(double r, double z, double radius, int from, int to)
    {
        return new(around => Points(around * Math.Abs(to - from) / 360), Distance);

        Point3[] Points(int steps) =>
            [.. Enumerable.Range(0, steps + 1).Select(i => At(from + ((to - from) * i / (double)steps)))];

        double Distance(Point3 point)
        {
            double angle = double.RadiansToDegrees(Math.Atan2(point.Y - z, point.X - r));
            angle = to - from == 360 ? angle : Math.Clamp(angle, Math.Min(from, to), Math.Max(from, to));
            return (At(angle) - point).Length;
        }

        Point3 At(double degrees) =>
            new(r + (radius * double.CosPi(degrees / 180)), z + (radius * double.SinPi(degrees / 180)), 0);
    }

    /// <summary>A body of revolution about the z axis, with one strip for each straight part.</summary>
    private static Faceted Turned(int around, params Profile[] parts)
    {
        Point3[] circle = Polygon(around);
        return new(
            [
                .. from points in parts.Select(part => part.Points(around))
                from step in points.Zip(points[1..])
                from turn in circle.Zip([.. circle[1..], circle[0]])
                from triangle in Soup.Quad(
                    At(step.First, turn.First),
                    At(step.First, turn.Second),
                    At(step.Second, turn.Second),
                    At(step.Second, turn.First)
                )
                where triangle.Distinct().Count() == 3
                select triangle,
            ],
            point => parts.Min(part => part.Distance(new(double.Hypot(point.X, point.Y), point.Z, 0)))
        );

        static Point3 At(Point3 inProfile, Point3 way) => (inProfile.X * way) + new Point3(0, 0, inProfile.Y);
    }

    /// <summary>
    /// A curve in the plane: its points for a number of facets in a circle, and the distance from it.
    /// </summary>
    private sealed record Profile(Func<int, Point3[]> Points, Func<Point3, double> Distance);
}
