using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Cells;

/// <summary>Finds nodes that are listed more than once, as where blocks of a volume mesh meet.</summary>
internal static class Seams
{
    /// <summary>A few roundings of single precision, but far less than the thinnest cell there.</summary>
    private const double OfBody = 1e-6,
        OfEdge = 0.01;

    /// <summary>Keeps the search linear even if all nodes lie in one plane across the sweep.</summary>
    private const int MostCandidates = 256;

    /// <summary>Along no axis or diagonal, so that the nodes of a regular grid spread out on it.</summary>
    private static readonly Point3 Sweep = new Point3(1, Math.Sqrt(2), Math.PI).Unit();

    /// <summary>For each vertex, the one that stands for all at its place.</summary>
    public static int[] Weld(CellList list, ReadOnlySpan<Face> faces)
    {
        var at = list.Vertices;
        double[] reach = ShortestSquaredEdges(list, faces);
        int[] same = (0..at.Length).Indices(),
            order = [.. same.Where(vertex => reach[vertex] < double.MaxValue)];
        var depths = new double[order.Length];
        Box? body = null;
        for (int i = 0; i < order.Length; i++)
        {
            var point = new Box(at[order[i]], at[order[i]]);
            (depths[i], body) = (point.Low.Dot(Sweep), body?.Union(point) ?? point);
        }

        Array.Sort(depths, order);
        double widest = OfBody * (body?.Diagonal ?? 0);
        for (int i = 0, kept = 0; i < order.Length; i++)
        {
            int vertex = order[i];
            double width = Math.Min(widest, OfEdge * Math.Sqrt(reach[vertex]));
            for (int j = kept - 1; j >= Math.Max(0, kept - MostCandidates) && depths[i] - depths[j] <= width; j--)
            {
                if ((at[order[j]] - at[vertex]).Length <= width)
                {
                    same[vertex] = order[j];
                    break;
                }
            }

            if (same[vertex] == vertex)
            {
                (order[kept], depths[kept]) = (vertex, depths[i]);
                kept++;
            }
        }

        return same;
    }

    private static double[] ShortestSquaredEdges(CellList list, ReadOnlySpan<Face> faces)
    {
        var at = list.Vertices;
        var shortest = new double[at.Length];
        Array.Fill(shortest, double.MaxValue);
        Span<int> room = stackalloc int[CellList.FaceRoom];
        foreach (var face in faces)
        {
            var ring = list.Ring(face, room);
            int from = ring[^1];
            foreach (int to in ring)
            {
                Point3 edge = at[to] - at[from];
                if (edge.Dot(edge) is > 0 and double squared)
                {
                    shortest[from] = double.MinNative(shortest[from], squared);
                    shortest[to] = double.MinNative(shortest[to], squared);
                }

                from = to;
            }
        }

        return shortest;
    }
}
