namespace AbemCluster.Geometry.Repair;

/// <summary>
/// Closes T-junctions: where two faces divide their common edge differently, the rim vertices of one lie inside the rim
/// sides of the other. Those sides are split there.
/// </summary>
internal static class HangingVertices
{
    public static Draft Stitch(Draft draft, int[] rim, double width)
    {
        var hanging = Find(draft, rim, width);
        if (hanging.Count == 0)
        {
            return draft;
        }

        List<int> corners = new(draft.Corners.Length),
            sources = new(draft.Count);
        for (int element = 0; element < draft.Count; element++)
        {
            var at = draft.Corners.AsSpan(3 * element, 3);
            Add(
                draft.Sources[element],
                at[0],
                at[1],
                at[2],
                On(3 * element),
                On((3 * element) + 1),
                On((3 * element) + 2)
            );
        }

        return Welding.DropRepeats(
            draft.With(corners: [.. corners], sources: [.. sources]).Noting("Edges split at T-junctions", hanging.Count)
        );

        int[] On(int side) => hanging.GetValueOrDefault(side, []);

        void Add(int source, int a, int b, int c, int[] ab, int[] bc, int[] ca)
        {
            if (ab.Length > 0)
            {
                int middle = ab.Length / 2;
                Add(source, a, ab[middle], c, ab[..middle], [], ca);
                Add(source, ab[middle], b, c, ab[(middle + 1)..], bc, []);
            }
            else if (bc.Length + ca.Length > 0)
            {
                Add(source, b, c, a, bc, ca, []);
            }
            else
            {
                corners.AddRange(a, b, c);
                sources.Add(source);
            }
        }
    }

    /// <summary>The vertices that lie on each side that has any, in order along it.</summary>
    private static Dictionary<int, int[]> Find(Draft draft, int[] rim, double width)
    {
        Dictionary<int, int[]> hanging = [];
        if (rim.Length == 0)
        {
            return hanging;
        }

        int[] vertices = Indexing.SortedSet([
            .. rim.Select(side => draft.Corners[side]),
            .. rim.Select(side => draft.Corners[draft.Edges.End(side)]),
        ]);
        var tree = BoxTree.Of(Array.ConvertAll(vertices, vertex => draft.Vertices[vertex]));
        List<int> near = [];
        List<(double Along, int Vertex)> found = [];
        foreach (int side in rim)
        {
            Point3 from = draft.At(side),
                to = draft.At(draft.Edges.End(side)),
                unit = (to - from).Unit();
            double length = (to - from).Length,
                reach = Math.Min(width, Welding.WidestCrackPerEdge * length);
            foreach (int index in tree.Find(Box.Around(from, to).Widened(reach), near))
            {
                Point3 offset = draft.Vertices[vertices[index]] - from;
                double along = offset.Dot(unit);
                if (
                    along > reach
                    && along < length - reach
                    && offset.Cross(unit).Length <= reach
                    && !draft.Corners.AsSpan(side / 3 * 3, 3).Contains(vertices[index])
                )
                {
                    found.Add((along, vertices[index]));
                }
            }

            if (found.Count > 0)
            {
                hanging[side] = [.. found.Order().Select(entry => entry.Vertex)];
                found.Clear();
            }
        }

        return hanging;
    }
}
