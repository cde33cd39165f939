using AbemCluster.Geometry;

namespace AbemCluster.Tests.Support;

/// <summary>Triangles with their own corners, as STL has them.</summary>
internal static class Soup
{
    /// <summary>Triangle t has this number plus t in its file.</summary>
    public const int FirstLabel = 1001;

    public static Point3[][] Of(Mesh mesh) =>
        [.. mesh.Elements.Select(element => new[] { element.A, element.B, element.C })];

    /// <summary>As CAD tools tessellate it: two triangles for each wall, and a fan at each end.</summary>
    public static Point3[][] Prism(Point3[] outline, double height)
    {
        Point3 up = new(0, 0, height);
        return
        [
            .. outline
                .Zip([.. outline[1..], outline[0]])
                .SelectMany(side => Quad(side.First, side.Second, side.Second + up, side.First + up)),
            .. outline[1..]
                .Zip(outline[2..])
                .SelectMany(side =>
                    new Point3[][]
                    {
                        [outline[0], side.Second, side.First],
                        [outline[0] + up, side.First + up, side.Second + up],
                    }
                ),
        ];
    }

    public static Point3[][] Block(double height = 1) =>
        Prism([default, new(1, 0, 0), new(1, 1, 0), new(0, 1, 0)], height);

    public static Point3[][] Quad(Point3 a, Point3 b, Point3 c, Point3 d) =>
        [
            [a, b, c],
            [a, c, d],
        ];

    /// <summary>The unit square at z = 0.</summary>
    public static Point3[][] Sheet() => Quad(default, new(1, 0, 0), new(1, 1, 0), new(0, 1, 0));

    /// <summary>A rotation about the origin.</summary>
    public static Func<Point3, Point3> Turn(this Random random)
    {
        Point3 x = random.Point().Unit(),
            y = x.Cross(random.Point()).Unit(),
            z = x.Cross(y);
        return point => (point.X * x) + (point.Y * y) + (point.Z * z);
    }

    public static Point3 InSingle(Point3 point) => new((float)point.X, (float)point.Y, (float)point.Z);

    extension(Point3[][] triangles)
    {
        public Point3[][] Moved(Func<Point3, Point3> map) =>
            [.. triangles.Select(corners => corners.Select(map).ToArray())];

        public Point3[][] Shifted(double x, double y, double z) =>
            triangles.Moved(point => point + new Point3(x, y, z));

        /// <summary>In any order, and with normals flipped at random.</summary>
        public Point3[][] Shuffled(Random random)
        {
            var copy = triangles.Moved(point => point);
            random.Shuffle(copy);
            Array.ForEach(copy, corners => random.Shuffle(corners));
            return copy;
        }

        public Mesh Build(SliverTreatment slivers = SliverTreatment.Improve, params MeshGroup[] groups) =>
            MeshBuilder.Build(
                new([.. triangles.SelectMany(corners => corners)], (0..(3 * triangles.Length)).Indices())
                {
                    Labels = [.. Enumerable.Range(FirstLabel, triangles.Length).Select(label => (long)label)],
                    Groups = groups,
                },
                slivers
            );

        public MeshGroup Group(string name, Func<Point3, bool> hasCentroid) =>
            new(
                name,
                null,
                [
                    .. triangles
                        .Index()
                        .Where(entry =>
                            hasCentroid(Simplex.Triangle(entry.Item[0], entry.Item[1], entry.Item[2]).Centroid)
                        )
                        .Select(entry => entry.Index),
                ]
            );
    }

    public static double Area(this Mesh mesh, MeshGroup group) => group.Elements.Sum(element => mesh.Areas[element]);

    public static void AssertSolid(this Mesh mesh, double area, double volume, double tolerance)
    {
        Assert.True(mesh.IsClosed);
        Assert.Null(mesh.Edges.Junction);
        Assert.Empty(mesh.Warnings);
        Near.Relative(area, mesh.Area, tolerance);
        Near.Relative(volume, mesh.Bodies.Sum(body => body.Volume(mesh)), tolerance);
    }

    public static void AssertRepaired(this Mesh mesh, string start) =>
        Assert.Contains(mesh.Repairs, repair => repair.StartsWith(start, StringComparison.Ordinal));
}
