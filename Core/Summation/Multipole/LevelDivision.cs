using AbemCluster.Parallel;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// Each patch's share of one level of the tree. The low levels are divided by boxes alone. Towards the top there are
/// few boxes and many directions, so groups of patches share their boxes and divide the directions, as Ergül and Gürel
/// do.
/// </summary>
/// <param name="Interpolation">For the way up and the way down.</param>
/// <param name="Translation">For the way across.</param>
internal sealed record LevelDivision(BoxShare[] Interpolation, BoxShare[] Translation)
{
    /// <summary>A group that interpolates needs so many boxes to get an even share.</summary>
    private const int FewestBoxes = 4;

    /// <summary>
    /// A patch that interpolates has at least so many pairs of rings, since the stencils' rings overlap.
    /// </summary>
    private const int FewestPairs = 8;

    /// <summary>
    /// Costs, as parts of the cost of sending one box's pattern: that of translating to a box, and for each product
    /// that of making and holding all the level's tables.
    /// </summary>
    private const double TranslationCost = 2,
        TablesCost = 40;

    /// <summary>A message costs as much as so many directions in it.</summary>
    private const double MessageCost = 5000;

    /// <param name="owners">The owners of the leaves.</param>
    /// <param name="level">The level's number.</param>
    /// <param name="grid">Its directions.</param>
    /// <param name="parts">Each patch's part of the work.</param>
    /// <param name="byBoxes">Whether each patch must have whole patterns.</param>
    public static LevelDivision Of(LeafOwners owners, int level, SphereGrid grid, Part[] parts, bool byBoxes)
    {
        BoxShare[] interpolation = Array.ConvertAll(owners.Shares, share =>
            share.Below(Math.Max(0, owners.Level - level), grid.Pairs)
        );
        if (level < owners.Level)
        {
            return new(interpolation, interpolation);
        }

        var (boxes, size, groups) = (owners.All[level], parts.Length, parts.Length);
        if (level > owners.Level)
        {
            int least = (int)Math.Ceiling((double)size / Math.Max(1, grid.Pairs / FewestPairs));
            groups = byBoxes ? size : Math.Clamp(boxes.Count / FewestBoxes, least, size);
            double[] children = [.. Enumerable.Range(0, boxes.Count).Select(box => (double)boxes.Children(box).Length)];
            interpolation = BoxShare.Divide(boxes, children, parts, groups, grid.Pairs);
        }

        int best = Enumerable.Range(1, size).Where(count => size % count == 0).Prepend(groups).MinBy(Cost);
        return new(
            interpolation,
            best == groups || byBoxes
                ? interpolation
                : BoxShare.Divide(boxes, [.. boxes.Boxes.Select(_ => 1.0)], parts, best, grid.Pairs)
        );

        // A run of n boxes in Morton's order is ragged. As counted on a sphere and a spheroid, it needs 18 sqrt(n)
        // more.
        double Cost(int count)
        {
            double members = Math.Ceiling((double)size / count),
                own = Math.Ceiling((double)boxes.Count / count),
                border = Math.Min(boxes.Count - own, (18 * Math.Sqrt(own)) + 25),
                moved = count == groups ? 0 : 2 * own * (1 - (1 / members / 2));
            return (
                    Math.Ceiling(grid.Pairs / members)
                    / grid.Pairs
                    * ((TranslationCost * own) + border + moved + TablesCost)
                ) + ((count == groups ? 0 : 2 * members) * MessageCost / grid.Count);
        }
    }
}
