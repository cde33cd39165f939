using System.Runtime.CompilerServices;

namespace AbemCluster.Geometry.Repair;

/// <summary>
/// Where fans of triangles meet in one vertex alone, as in a bow tie, each gets a vertex of its own there. A point
/// holds nothing together in H^(1/2), so a continuous density must be free to differ between them.
/// </summary>
internal static class Pinches
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Draft Split(Draft draft)
    {
        var (edges, corners) = (draft.Edges, new int[draft.Corners.Length]);
        var taken = new bool[draft.Vertices.Length];
        List<Point3> copies = [];
        HashSet<int> onSeams = [.. edges.Seams.SelectMany(sides => Ends(sides[0]))];
        for (int side = 0; side < corners.Length; side++)
        {
            corners[side] = onSeams.Count > 0 && onSeams.Contains(draft.Corners[side]) ? draft.Corners[side] : -1;
        }

        for (int side = 0; side < corners.Length; side++)
        {
            if (corners[side] < 0)
            {
                Walk(side);
            }
        }

        return copies.Count == 0
            ? draft
            : draft.Rearranged([.. draft.Vertices, .. copies], corners).Noting("Pinched vertices split", copies.Count);

        int[] Ends(int side) => [draft.Corners[side], draft.Corners[edges.End(side)]];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Walk(int first)
        {
            int vertex = draft.Corners[first];
            if (taken[vertex])
            {
                copies.Add(draft.Vertices[vertex]);
                vertex = taken.Length + copies.Count - 1;
            }

            taken[draft.Corners[first]] = true;
            corners[first] = vertex;

            // Both ways round, as the fan may be open. Neighbours need not agree in their sense.
            foreach (int start in (ReadOnlySpan<int>)[first, EditableSurface.Previous(first)])
            {
                int across = edges.Opposite(start);
                while (across != EdgeTable.NoSide)
                {
                    bool begins = draft.Corners[across] == draft.Corners[first];
                    int corner = begins ? across : edges.End(across);
                    across =
                        corners[corner] < 0
                            ? edges.Opposite(begins ? EditableSurface.Previous(corner) : corner)
                            : EdgeTable.NoSide;
                    corners[corner] = vertex;
                }
            }
        }
    }
}
