namespace AbemCluster.Formats.Meshes.Cells;

/// <summary>
/// Finds faces that cover each other without being equal: a quadrilateral against two triangles, or two triangles
/// against two with the other diagonal. Blocks that were cut into tetrahedra one by one meet like that.
/// </summary>
internal static class SplitQuadrilaterals
{
    /// <summary>The cosine of the sharpest fold. Four triangles that fold more enclose a tetrahedron.</summary>
    private const double Flat = 0.8;

    /// <summary>Each result has the faces of one cover, and those of the other.</summary>
    public static List<(int[] One, int[] Other)> Find(CellList list, Face[] faces, int[] welded)
    {
        List<(int[] Faces, int[] Nodes)> covers = [];
        Dictionary<(int, int), (int Face, int Tip, int Count, int OtherFace, int OtherTip)> edges = [];
        Span<int> room = stackalloc int[CellList.FaceRoom];
        for (int face = 0; face < faces.Length; face++)
        {
            // A collapsed hexahedron has triangles that repeat a corner.
            int[] ring = [.. list.Ring(faces[face], room).ToArray().Select(node => welded[node]).Distinct()];
            covers.AddRange(ring.Length == 4 ? [([face], ring)] : []);
            for (int side = 0; side < 3 && ring.Length == 3; side++)
            {
                var (a, b, tip) = (ring[side], ring[(side + 1) % 3], ring[(side + 2) % 3]);
                var key = (Math.Min(a, b), Math.Max(a, b));
                var known = edges.GetValueOrDefault(key);
                edges[key] = (face, tip, known.Count + 1, known.Face, known.Tip);
            }
        }

        var at = list.Vertices;
        foreach (var ((a, b), edge) in edges)
        {
            if (edge.Count == 2 && Polygons.Fold(at[a], at[edge.Tip], at[b], at[edge.OtherTip]) > Flat)
            {
                covers.Add(([edge.Face, edge.OtherFace], [a, b, edge.Tip, edge.OtherTip]));
            }
        }

        var sets = new NodeSets(covers.Count, welded);
        for (int cover = 0; cover < covers.Count; cover++)
        {
            sets.Add(cover, covers[cover].Nodes);
        }

        List<(int[], int[])> pairs = [];
        sets.ForEachClass(equal =>
        {
            if (equal is [int one, int other])
            {
                pairs.Add((covers[one].Faces, covers[other].Faces));
            }
        });
        return pairs;
    }
}
