namespace AbemCluster.Geometry;

/// <summary>The built-in scatterers.</summary>
public static class Shapes
{
    /// <summary>The cube (-1,1)^3 without the quadrant x &gt; 0, y &lt; 0, in the 56 elements of the paper.</summary>
    public static Mesh LShape() =>
        Prism(
            outline: [(-1, -1), (0, -1), (0, 0), (1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0)],
            squares: [(-1, -1), (-1, 0), (0, 0)],
            bottom: -1,
            top: 1
        );

    /// <summary>The cube [0,1]^3, in 24 elements.</summary>
    public static Mesh Cube() => Prism([(0, 0), (1, 0), (1, 1), (0, 1)], [(0, 0)], bottom: 0, top: 1);

    /// <summary>The unit sphere, in 32 elements. Refinement places new vertices on the sphere.</summary>
    public static Mesh Sphere() => Sphere(splits: 1);

    /// <summary>The unit sphere itself, in 20 curved elements: the faces of an icosahedron, projected on it.</summary>
    public static Mesh ExactSphere()
    {
        double golden = (1 + Math.Sqrt(5)) / 2;
        Point3[] vertices =
        [
            .. from axis in Enumerable.Range(0, 3)
            from first in new[] { -1, 1 }
            from second in new[] { -golden, golden }
            select ((first * Point3.Axis(axis)) + (second * Point3.Axis((axis + 1) % 3))).Unit(),
        ];
        var faces =
            from a in Enumerable.Range(0, vertices.Length)
            from b in Enumerable.Range(0, a)
            from c in Enumerable.Range(0, b)
            where
                vertices[a].Dot(vertices[b]) > 0 && vertices[b].Dot(vertices[c]) > 0 && vertices[c].Dot(vertices[a]) > 0
            select vertices[a].Cross(vertices[b]).Dot(vertices[c]) > 0 ? new[] { a, b, c } : [a, c, b];
        return Exact(Mesh.FromTriangles(vertices, [.. faces.SelectMany(face => face)]));
    }

    /// <summary>The unit circle itself, in 16 curved elements.</summary>
    public static Mesh ExactCircle() => Exact(Circle());

    /// <summary>The open square [0,1]^2 at z = 0, in 4 elements.</summary>
    public static Mesh Screen() =>
        Quartered([
            [new(0, 0, 0), new(1, 0, 0), new(1, 1, 0), new(0, 1, 0)],
        ]);

    /// <summary>The unit circle, in 16 elements. Refinement places new vertices on the circle.</summary>
    public static Mesh Circle()
    {
        var corners = Enumerable.Range(0, 16).Select(n => new Point3(double.CosPi(n / 8.0), double.SinPi(n / 8.0), 0));
        var flat = Polygons(([.. corners], true));
        return new Mesh([.. flat.Positions], [.. flat.AllCorners], CurvedSurface.UnitSphere, flat.Dimension);
    }

    /// <summary>The boundary of [0,1]^2, in 8 elements.</summary>
    public static Mesh Square() =>
        Bisection.RefineUniformly(Polygons(([new(0, 0, 0), new(1, 0, 0), new(1, 1, 0), new(0, 1, 0)], true))).Mesh;

    /// <summary>The open arc [-1,1] at y = 0, in 4 elements. Its normal is the y axis.</summary>
    public static Mesh Slit() =>
        Polygons(([.. Enumerable.Range(0, 5).Select(n => new Point3(1 - (n / 2.0), 0, 0))], false));

    /// <summary>Polygons and open chains in the plane z = 0, with an element for each side.</summary>
    /// <exception cref="InputException">They leave the plane, branch, or cross.</exception>
    public static Mesh Polygons(params IEnumerable<(IReadOnlyList<Point3> Corners, bool Closed)> polygons) =>
        Polygons(polygons, sideNames: []);

    /// <summary>Sides with the same name make a group.</summary>
    internal static Mesh Polygons(
        IEnumerable<(IReadOnlyList<Point3> Corners, bool Closed)> polygons,
        string?[] sideNames
    )
    {
        ArgumentNullException.ThrowIfNull(polygons);
        List<Point3> vertices = [];
        List<int> ends = [];
        foreach (var (corners, closed) in polygons)
        {
            InputException.Unless(
                corners.Count >= (closed ? 3 : 2),
                "A closed polygon needs three corners, and an open one two."
            );
            for (int side = 0; side < corners.Count - (closed ? 0 : 1); side++)
            {
                ends.AddRange(vertices.Count + side, vertices.Count + ((side + 1) % corners.Count));
            }

            vertices.AddRange(corners);
        }

        var groups =
            from side in sideNames.Index()
            where side.Item is not null
            group side.Index by side.Item into named
            select new MeshGroup(named.Key, null, [.. named]);
        return MeshBuilder.Build(new([.. vertices], [.. ends], Dimension: 2) { Groups = [.. groups] });
    }

    /// <summary>The exact unit sphere or circle, from a flat mesh whose vertices lie on it.</summary>
    internal static Mesh Exact(Mesh flat)
    {
        Point3[] corners = [.. flat.AllCorners.ToArray().Select(vertex => flat.Positions[vertex])];
        return flat.On(new(new Atlas(flat.Dimension - 1, 1, corners) { OnUnitSphere = true }));
    }

    /// <summary>An octahedron, split 1:4 and projected on the unit sphere <paramref name="splits"/> times.</summary>
    internal static Mesh Sphere(int splits)
    {
        List<Point3[]> triangles =
        [
            .. Enumerable
                .Range(0, 8)
                .Select(octant =>
                    Enumerable
                        .Range(0, 3)
                        .Select(axis => (((octant >> axis) & 1) == 0 ? 1 : -1) * Point3.Axis(axis))
                        .ToArray()
                ),
        ];
        for (int split = 0; split < splits; split++)
        {
            triangles =
            [
                .. triangles.SelectMany(corners =>
                {
                    Point3 a = corners[0],
                        b = corners[1],
                        c = corners[2];
                    Point3 ab = (a + b).Unit(),
                        bc = (b + c).Unit(),
                        ca = (c + a).Unit();
                    return new Point3[][] { [a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca] };
                }),
            ];
        }

        var flat = Mesh.FromTriangles(
            [.. triangles.SelectMany(corners => corners)],
            [.. Enumerable.Range(0, 3 * triangles.Count)]
        );
        return new Mesh([.. flat.Positions], [.. flat.AllCorners], CurvedSurface.UnitSphere);
    }

    /// <summary>
    /// Extrudes an anticlockwise outline that is tiled by unit squares, given by their lowest corners.
    /// </summary>
    private static Mesh Prism((int X, int Y)[] outline, (int X, int Y)[] squares, double bottom, double top)
    {
        List<Point3[]> rectangles = [];
        foreach (var (x, y) in squares)
        {
            rectangles.Add([new(x, y, top), new(x + 1, y, top), new(x + 1, y + 1, top), new(x, y + 1, top)]);
            rectangles.Add([
                new(x, y, bottom),
                new(x, y + 1, bottom),
                new(x + 1, y + 1, bottom),
                new(x + 1, y, bottom),
            ]);
        }

        foreach (var (from, to) in outline.Zip([.. outline[1..], outline[0]]))
        {
            rectangles.Add([
                new(from.X, from.Y, bottom),
                new(to.X, to.Y, bottom),
                new(to.X, to.Y, top),
                new(from.X, from.Y, top),
            ]);
        }

        return Quartered(rectangles);
    }

    /// <summary>Both diagonals cut a rectangle, and its sides are the refinement edges, long or short.</summary>
    private static Mesh Quartered(List<Point3[]> rectangles)
    {
        Point3[] corners =
        [
            .. rectangles.SelectMany(rectangle =>
                Enumerable
                    .Range(0, 4)
                    .SelectMany(side =>
                        new[] { rectangle[side], rectangle[(side + 1) % 4], 0.5 * (rectangle[0] + rectangle[2]) }
                    )
            ),
        ];
        Point3[] vertices = [.. corners.Distinct()];
        return new Mesh(vertices, [.. corners.Select(corner => Array.IndexOf(vertices, corner))]);
    }
}
