using AbemCluster.Parallel;

namespace AbemCluster.Summation.Multipole;

/// <summary>The rows of one level's patterns that a patch computes: some boxes, in some directions.</summary>
/// <param name="From">The least <see cref="BoxIndex.MortonKey"/> of the boxes.</param>
/// <param name="To">The key at which the next patch's boxes begin.</param>
/// <param name="Pairs">The rings of the upper half of the sphere, each with its mirror image.</param>
internal readonly record struct BoxShare(long From, long To, Range Pairs)
{
    /// <summary>
    /// Each patch's share of a level. Consecutive patches make a group, which gets a run of the boxes and divides their
    /// directions. So a group for each patch divides by boxes alone, and one group by directions alone.
    /// </summary>
    /// <param name="level">All boxes of the level.</param>
    /// <param name="costs">The cost of each.</param>
    /// <param name="parts">Each patch's part of the work.</param>
    /// <param name="groups">The number of groups.</param>
    /// <param name="pairs">The number of pairs of rings.</param>
    public static BoxShare[] Divide(OctreeLevel level, double[] costs, Part[] parts, int groups, int pairs)
    {
        Part[][] teams =
        [
            .. Enumerable.Range(0, groups).Select(group => parts[new Part(group, groups).Of(parts.Length)]),
        ];
        Range[] runs = Part.Of(Array.ConvertAll(teams, members => members[0] with { To = members[^1].To }), costs);
        return [.. teams.Zip(runs, Within).SelectMany(shares => shares)];

        IEnumerable<BoxShare> Within(Part[] members, Range boxes)
        {
            var (from, to) = (Key(boxes.Start.Value), Key(boxes.End.Value));
            return Part.InProportion([.. members.Select(member => member.To - member.From + 1e-9)])
                .Select(part => new BoxShare(from, to, part.Of(pairs)));
        }

        long Key(int box) => box < level.Count ? level.KeyOf(box) : long.MaxValue;
    }

    /// <summary>The share of all that lies so many levels below these boxes.</summary>
    public BoxShare Below(int levels, int pairs) => new(Lowered(From, levels), Lowered(To, levels), 0..pairs);

    private static long Lowered(long key, int levels) => key == long.MaxValue ? key : key << (3 * levels);
}
