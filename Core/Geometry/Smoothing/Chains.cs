namespace AbemCluster.Geometry.Smoothing;

/// <summary>Joins segments into chains, which end where other than two of them meet.</summary>
internal static class Chains
{
    /// <summary>The <see cref="SmoothCurve"/>'s arc over each segment, from its first end to its second.</summary>
    public static Arc?[] Arcs(Mesh mesh, int[] ends, double creaseAngle, Func<int, bool> isStraight)
    {
        var arcs = new Arc?[ends.Length / 2];
        foreach (int[] chain in Of(ends, mesh.Positions.Length))
        {
            var along = SmoothCurve.Arcs(
                Array.ConvertAll(chain, place =>
                    Simplex.Segment(mesh.Positions[ends[place]], mesh.Positions[ends[place ^ 1]])
                ),
                creaseAngle,
                link => isStraight(chain[link] / 2)
            );
            foreach (var (place, arc) in chain.Zip(along))
            {
                arcs[place / 2] = place % 2 == 0 ? arc : arc?.Reversed;
            }
        }

        return arcs;
    }

    /// <param name="ends">Two vertex numbers for each segment.</param>
    /// <param name="vertices">The number of vertices.</param>
    /// <returns>For each chain, the places in <paramref name="ends"/> at which it enters its segments.</returns>
    private static IEnumerable<int[]> Of(int[] ends, int vertices)
    {
        var (at, used) = (new Preimages(ends, vertices), new bool[ends.Length / 2]);
        int[] places = (0..ends.Length).Indices();
        foreach (int first in places.Where(place => at[ends[place]].Length != 2).Concat(places))
        {
            List<int> chain = [];
            for (int place = first; place >= 0 && !used[place / 2]; place = After(place ^ 1))
            {
                used[place / 2] = true;
                chain.Add(place);
            }

            if (chain.Count > 0)
            {
                yield return [.. chain];
            }
        }

        int After(int exit) => at[ends[exit]] is [int one, int other] ? one + other - exit : -1;
    }
}
