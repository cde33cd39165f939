namespace AbemCluster.Geometry;

/// <summary>
/// Joins vertices that are meant to be one: equal ones anywhere, and nearly equal ones across a crack.
/// </summary>
internal static class Welding
{
    /// <summary>
    /// The widest crack, relative to the body: a few roundings of single precision, which STL stores.
    /// </summary>
    private const double CrackWidth = 1e-6;

    /// <summary>Rewrites <paramref name="corners"/>, and returns how many vertices fell out of use.</summary>
    public static int WeldEqual(Point3[] vertices, int[] corners)
    {
        Dictionary<Point3, int> firstAt = [];
        return Replace(corners, vertex =>
            firstAt.TryAdd(vertices[vertex], vertex) ? vertex : firstAt[vertices[vertex]]
        );
    }

    /// <summary>The same for vertices on the rim. Repeated elements would hide the rim, and must be gone.</summary>
    public static int CloseCracks(Point3[] vertices, int[] corners, int dimension)
    {
        var acrossCrack = MatchRimVertices(
            vertices,
            new EdgeTable(corners, dimension),
            Box.Around([.. corners.Select(vertex => vertices[vertex])])
        );
        return Replace(corners, vertex => acrossCrack.GetValueOrDefault(vertex, vertex));
    }

    private static int Replace(int[] corners, Func<int, int> replacement)
    {
        int before = corners.Distinct().Count();
        for (int side = 0; side < corners.Length; side++)
        {
            corners[side] = replacement(corners[side]);
        }

        return before - corners.Distinct().Count();
    }

    private static Dictionary<int, int> MatchRimVertices(Point3[] vertices, EdgeTable edges, Box body)
    {
        double width = Math.Max(CrackWidth * body.Diagonal, double.Epsilon);
        Dictionary<int, int> match = [];
        Dictionary<(long, long, long), List<int>> cells = [];
        foreach (int vertex in edges.RimVertices)
        {
            Point3 at = vertices[vertex] - body.Low;
            var (x, y, z) = ((long)(at.X / width), (long)(at.Y / width), (long)(at.Z / width));
            match[vertex] = Enumerable
                .Range(0, 27)
                .SelectMany(n => cells.GetValueOrDefault((x + (n % 3) - 1, y + (n / 3 % 3) - 1, z + (n / 9) - 1)) ?? [])
                .FirstOrDefault(other => (vertices[other] - vertices[vertex]).Length <= width, vertex);
            if (match[vertex] == vertex && !cells.TryAdd((x, y, z), [vertex]))
            {
                cells[(x, y, z)].Add(vertex);
            }
        }

        return match;
    }
}
