using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// The plan of a sum from sources to targets, as one patch sees it. Each patch owns a run of the sources' leaves, and
/// the boxes whose first leaf is among them. It has its own targets, and all boxes above those. Every pattern is
/// computed from the same terms in the same order, whichever patch does it.
/// </summary>
internal sealed class MultipoleTree
{
    /// <summary>
    /// For one direction, in translations: the cost of a child's interpolation, and of an entry in the tables.
    /// </summary>
    private const double InterpolationCost = 8,
        TableCost = 20;

    private MultipoleTree(BoxGrid boxes, Octree sources, Octree targets) =>
        (Boxes, Sources, Targets) = (boxes, sources, targets);

    public BoxGrid Boxes { get; }

    public Octree Sources { get; }

    public Octree Targets { get; }

    /// <summary>From the leaves up.</summary>
    public MultipoleLevel[] Levels { get; private set; } = [];

    /// <summary>
    /// The number of levels that costs least. Boxes stop growing where too few would merge, as with bodies far apart.
    /// </summary>
    /// <param name="sources">All sources.</param>
    /// <param name="targets">The targets of all patches.</param>
    /// <param name="boxes">The leaves.</param>
    /// <param name="directions">The number of directions on a level.</param>
    public static int Height(Octree sources, Octree targets, BoxGrid boxes, Func<int, double> directions)
    {
        double perTarget = 4.5 * Math.Pow((2 * boxes.Gap) + 1, 2),
            below = 0;
        List<double> costs = [];
        for (int level = 0; Reach(level) is var reach && (level == 0 || reach.StepsTo(default) > boxes.Gap); level++)
        {
            double count = targets[level].Count,
                pairs = count * sources[level].Count,
                offsets = Math.Min(pairs, ((2.0 * reach.X) + 1) * ((2.0 * reach.Y) + 1) * (reach.Z + 1));
            costs.Add(below + (directions(level) * (pairs + (TableCost * offsets))));
            below += directions(level) * Math.Min(pairs, perTarget * count);
            below += directions(level + 1) * InterpolationCost * (count + sources[level].Count);
        }

        return costs.IndexOf(costs.Min()) + 1;

        BoxIndex Reach(int level)
        {
            var (from, to) = (BoxRange.Of(sources[level].Boxes), BoxRange.Of(targets[level].Boxes));
            return from.Reach(to);
        }
    }

    /// <summary>All patches call this.</summary>
    /// <param name="boxes">The leaves.</param>
    /// <param name="points">All sources, and this patch's targets.</param>
    /// <param name="grids">The directions of each level.</param>
    /// <param name="ownLeaves">This patch's leaves of the sources.</param>
    /// <param name="patches">The patches that share the sources.</param>
    /// <param name="cancellation">Cancels the exchanges.</param>
    public static async Task<MultipoleTree> CreateAsync(
        BoxGrid boxes,
        (Octree Sources, Octree Targets) points,
        SphereGrid[] grids,
        Range ownLeaves,
        Collectives patches,
        CancellationToken cancellation
    )
    {
        var tree = new MultipoleTree(boxes, points.Sources, points.Targets)
        {
            Levels = new MultipoleLevel[grids.Length],
        };
        Range[] owned = await patches.AllGatherAsync(ownLeaves, cancellation);
        for (int number = 0; number < grids.Length; number++)
        {
            Range own = owned[patches.Rank];
            var level = await WorkerPool.RunAsync(() => tree.Plan(number, grids[number], own));
            int[][] needs = await patches.GatherListsAsync(level.Foreign, cancellation);
            tree.Levels[number] = level with
            {
                Sends = Links(needs.Select(need => Slots(level, need, own))),
                Receives = Links(owned.Select(run => Slots(level, level.Foreign, run))),
            };
            owned = Array.ConvertAll(owned, points.Sources[number + 1].Above);
        }

        return tree;

        static int[] Slots(MultipoleLevel level, int[] sources, Range run) =>
            [.. sources.Where(source => source >= run.Start.Value && source < run.End.Value).Select(level.SlotOf)];

        static (int, int[])[] Links(IEnumerable<int[]> slots) => [.. slots.Index().Where(link => link.Item.Length > 0)];
    }

    private MultipoleLevel Plan(int number, SphereGrid grid, Range own)
    {
        bool isTop = number == Levels.Length - 1;
        var (lists, needed) = (
            new InteractionLists(Sources, Targets, Boxes, number, isTop),
            new bool[Sources[number].Count]
        );
        foreach (var interaction in lists.All)
        {
            needed[interaction.Source] = true;
        }

        if (!isTop && Sources[number + 1].Above(own) is { Length: > 0 } parents)
        {
            needed.AsSpan(Sources[number + 1].Children(parents.End.Value - 1)).Fill(true);
        }

        needed.AsSpan(own).Clear();
        var level = new MultipoleLevel(
            grid,
            Boxes.SideOn(number),
            lists,
            own,
            [.. (0..needed.Length).Indices().Where(source => needed[source])]
        );
        foreach (ref var interaction in lists.All)
        {
            interaction.Source = level.SlotOf(interaction.Source);
        }

        return level;
    }
}
