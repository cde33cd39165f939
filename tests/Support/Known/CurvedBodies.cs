using AbemCluster.Geometry;

namespace AbemCluster.Tests.Support.Known;

/// <summary>Coarse curved meshes of bodies whose shape is known. The degree is that of their charts.</summary>
internal static class CurvedBodies
{
    /// <summary>The image of a flat mesh under a function that is smooth on each element and keeps its sense.</summary>
    public static Mesh Mapped(Mesh flat, int degree, Func<Point3, Point3> image) =>
        Of(
            flat.Dimension,
            degree,
            flat.Elements.Select(element => (Func<Point3, Point3>)(node => image(element.At(node))))
        );

    /// <summary>32 elements around the origin, or 16 for an ellipse, whose third semi-axis is 0.</summary>
    public static Mesh Ellipsoid(Point3 semiAxes, int degree = 8) =>
        Mapped(semiAxes.Z == 0 ? Shapes.Circle() : Shapes.Sphere(), degree, point =>
            1 / point.Length * new Point3(semiAxes.X * point.X, semiAxes.Y * point.Y, semiAxes.Z * point.Z)
        );

    /// <summary>96 elements around the z axis.</summary>
    public static Mesh Torus(double radius = 1, double tube = 0.4, int degree = 8) =>
        Of(
            3,
            degree,
            from i in Enumerable.Range(0, 8)
            from j in Enumerable.Range(0, 6)
            from chart in Halves(
                (u, v) =>
                    Turned(radius + (tube * double.CosPi((j + v) / 3)), tube * double.SinPi((j + v) / 3), (i + u) / 8)
            )
            select chart
        );

    /// <summary>64 elements around the z axis, from -height / 2 to height / 2, with sharp rims.</summary>
    public static Mesh Cylinder(double radius = 1, double height = 2, int degree = 8) =>
        Rounded(degree, point => new(radius * point.X, radius * point.Y, (point.Z - 0.5) * height));

    /// <summary>
    /// 64 elements around the part of a spherical shell that lies within an angle of the z axis. Its radii are
    /// 1 - thickness and 1. The two faces are meshed askew, so the chords of a thin one cross.
    /// </summary>
    public static Mesh Cap(double thickness = 0.05, double angle = 1, int degree = 8) => Rounded(degree, point =>
        {
            double across = double.Hypot(point.X, point.Y),
                twist = 0.4 * point.Z * (1 - (across * across));
            var (sine, cosine) = Math.SinCos(twist);
            Point3 turned = new((cosine * point.X) - (sine * point.Y), (sine * point.X) + (cosine * point.Y), 0);
            double stretch = across > 0 ? Math.Sin(angle * across) / across : 0;
            Point3 direction = (stretch * turned) + new Point3(0, 0, Math.Cos(angle * across));
            return (1 - (thickness * (1 - point.Z))) * direction;
        });

    /// <summary>The unit sphere, and one of half its radius that lies a gap away along x.</summary>
    public static Mesh Pair(double gap) =>
        Together(
            Ellipsoid(new(1, 1, 1)),
            Mapped(Shapes.Sphere(), 8, point => (0.5 * point.Unit()) + new Point3(1.5 + gap, 0, 0))
        );

    /// <summary>The part of the unit sphere or circle in which some coordinates are positive.</summary>
    public static Mesh RoundPart(int dimension, params int[] axes) =>
        Mapped(
            (dimension == 2 ? Shapes.Circle() : Shapes.Sphere()).Where(x => axes.All(axis => x[axis] > 0)),
            10,
            point => point.Unit()
        );

    /// <summary>The image of those elements of a curved mesh whose centres meet a condition.</summary>
    public static Mesh Where(Mesh mesh, Func<Point3, bool> holds, Func<Point3, Point3> image) =>
        Of(
            mesh.Dimension,
            mesh.Map.Atlas!.Degree,
            from element in Enumerable.Range(0, mesh.ElementCount)
            where holds(mesh.Centre(element).Position)
            select (Func<Point3, Point3>)(node => image(mesh.At(element, node).Position))
        );

    /// <summary>All of several curved meshes, whose charts have one degree.</summary>
    public static Mesh Together(params Mesh[] meshes) =>
        Of(
            meshes[0].Dimension,
            meshes[0].Map.Atlas!.Degree,
            from mesh in meshes
            from element in Enumerable.Range(0, mesh.ElementCount)
            select (Func<Point3, Point3>)(node => mesh.At(element, node).Position)
        );

    /// <summary>The image of the cylinder of radius 1 between z = 0 and z = 1.</summary>
    private static Mesh Rounded(int degree, Func<Point3, Point3> image)
    {
        List<Func<Point3, Point3>> charts = [];
        foreach (int n in Enumerable.Range(0, 8))
        {
            charts.AddRange(Halves((u, v) => Turned(1, v, (n + u) / 8)));

            // An end is an octagon of radius 1/2, and a ring that blends its sides into the rim.
            foreach (int z in (int[])[0, 1])
            {
                var (from, to) = z == 1 ? (n / 8.0, (n + 1) / 8.0) : ((n + 1) / 8.0, n / 8.0);
                var inner = Simplex.Triangle(Turned(0.5, z, from), Turned(0.5, z, to), new(0, 0, z));
                charts.Add(node => inner.At(node));
                charts.AddRange(
                    Halves((u, v) => ((1 - v) * Turned(1, z, from + (u * (to - from)))) + (v * inner.At(new(0, u, 0))))
                );
            }
        }

        return Of(3, degree, charts.Select(chart => (Func<Point3, Point3>)(node => image(chart(node)))));
    }

    private static Point3 Turned(double radius, double z, double turns) =>
        new(radius * double.CosPi(2 * turns), radius * double.SinPi(2 * turns), z);

    /// <summary>Two charts for the image of the unit square. Their refinement edge is its diagonal.</summary>
    private static Func<Point3, Point3>[] Halves(Func<double, double, Point3> image) =>
        [node => image(node.X + node.Z, node.X), node => image(node.Y, node.Y + node.Z)];

    /// <summary>Each chart takes a barycentric node to the surface. Corners that coincide become one vertex.</summary>
    private static Mesh Of(int dimension, int degree, IEnumerable<Func<Point3, Point3>> charts)
    {
        List<Point3> vertices = [],
            nodes = [];
        List<int> corners = [];
        foreach (var chart in charts)
        {
            nodes.AddRange(ElementPolynomial.Lattice(dimension - 1, degree).Select(chart));
            foreach (var corner in ElementPolynomial.Lattice(dimension - 1, 1).Select(chart))
            {
                int known = vertices.FindIndex(vertex => (vertex - corner).Length < 1e-12);
                corners.Add(known < 0 ? vertices.Count : known);
                vertices.AddRange(known < 0 ? [corner] : []);
            }
        }

        var flat = new Mesh([.. vertices], [.. corners], dimension: dimension);
        return flat.On(new(new Atlas(dimension - 1, degree, [.. nodes])));
    }
}
