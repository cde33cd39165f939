namespace AbemCluster.Geometry;

/// <summary>
/// The vertices and edges of a mesh that is cut along its seams. The elements round a vertex on a seam fall into
/// several fans. The first keeps the vertex's number, and the others are numbered after all vertices. So are the
/// further sides of a seam after all edges.
/// </summary>
internal sealed class Fans
{
    private readonly EdgeTable edges;
    private readonly Dictionary<int, int> furtherEdges = [];

    public Fans(int[] corners, Point3[] vertices, EdgeTable edges)
    {
        (this.edges, OfCorners, Positions) = (edges, corners, vertices);
        if (edges.Seams.Count == 0)
        {
            return;
        }

        foreach (int side in edges.Seams.SelectMany(sides => sides.Skip(1)).Order())
        {
            furtherEdges[side] = edges.Count + furtherEdges.Count;
        }

        HashSet<int> onSeams =
            [.. edges.Seams.SelectMany(sides => new[] { corners[sides[0]], corners[edges.End(sides[0])] })],
            taken = [];
        List<Point3> positions = [.. vertices];
        OfCorners = Array.ConvertAll(corners, vertex => onSeams.Contains(vertex) ? -1 : vertex);
        foreach (var (corner, vertex) in corners.Index().Where(one => OfCorners[one.Index] < 0))
        {
            int fan = taken.Add(vertex) ? vertex : positions.Count;
            positions.AddRange(fan == vertex ? [] : [vertices[vertex]]);
            Spread(corners, corner, fan);
        }

        Positions = [.. positions];
    }

    /// <summary>The fan of each corner of each element.</summary>
    public int[] OfCorners { get; }

    public Point3[] Positions { get; }

    public int EdgeCount => edges.Count + furtherEdges.Count;

    public int EdgeOf(int side) =>
        furtherEdges.Count > 0 && furtherEdges.TryGetValue(side, out int edge) ? edge : edges.EdgeOf(side);

    private void Spread(int[] corners, int corner, int fan)
    {
        OfCorners[corner] = fan;
        foreach (
            int side in edges
                .SidesOf(edges.ElementOf(corner))
                .Where(side => side == corner || edges.End(side) == corner)
        )
        {
            if (!edges.IsSeam(side) && edges.Opposite(side) is var across and not EdgeTable.NoSide)
            {
                int next = corners[across] == corners[corner] ? across : edges.End(across);
                if (OfCorners[next] < 0)
                {
                    Spread(corners, next, fan);
                }
            }
        }
    }
}
