namespace AbemCluster.Summation.Multipole;

/// <summary>
/// The plan of a sum from sources to targets, as one patch sees it. Every row of a pattern is computed by one patch,
/// from the same terms in the same order whichever patch that is.
/// </summary>
/// <param name="Boxes">The leaves.</param>
/// <param name="Sources">This patch's sources.</param>
/// <param name="Targets">Its targets. They may be the sources, and there are none for a far field.</param>
/// <param name="Levels">From the leaves up.</param>
internal sealed record MultipoleTree(BoxGrid Boxes, OwnedPoints Sources, OwnedPoints? Targets, MultipoleLevel[] Levels)
{
    /// <summary>
    /// For one direction, in translations: the cost of a child's interpolation, and of an entry in the tables.
    /// </summary>
    public const double InterpolationCost = 8,
        TableCost = 20;

    /// <summary>
    /// The number of levels that costs least. Boxes stop growing where too few would merge, as with bodies far apart.
    /// </summary>
    /// <param name="sources">The sources of all patches.</param>
    /// <param name="targets">Their targets.</param>
    /// <param name="boxes">The leaves.</param>
    /// <param name="directions">The number of directions on a level.</param>
    public static int Height(BoxCounts sources, BoxCounts targets, BoxGrid boxes, Func<int, double> directions)
    {
        double below = 0;
        List<double> costs = [];
        for (int level = 0; level == 0 || Reach(level).StepsTo(default) > boxes.Gap; level++)
        {
            double count = targets.On(level),
                pairs = count * sources.On(level);
            costs.Add(below + (directions(level) * (pairs + (TableCost * Math.Min(pairs, Offsets(Reach(level)))))));
            below += directions(level) * Math.Min(pairs, InteractionsPerTarget(boxes) * count);
            below += directions(level + 1) * InterpolationCost * (count + sources.On(level));
        }

        return costs.IndexOf(costs.Min()) + 1;

        BoxIndex Reach(int level) => sources.Leaves.Ancestors(level).Reach(targets.Leaves.Ancestors(level));
    }

    /// <summary>About so many boxes of a surface are translated to each below the top level.</summary>
    public static double InteractionsPerTarget(BoxGrid boxes) => 4.5 * Math.Pow((2 * boxes.Gap) + 1, 2);

    /// <summary>The number of tables for all offsets up to some steps along each axis.</summary>
    public static double Offsets(BoxIndex reach) => ((2.0 * reach.X) + 1) * ((2.0 * reach.Y) + 1) * (reach.Z + 1);
}
