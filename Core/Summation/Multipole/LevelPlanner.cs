using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Summation.Multipole;

/// <summary>Plans one patch's <see cref="MultipoleLevel"/>s.</summary>
/// <param name="boxes">The leaves.</param>
/// <param name="owners">The owners of the leaves.</param>
/// <param name="sources">The boxes of the sources that the patch knows of.</param>
/// <param name="targets">Those of the targets; none if the patterns only go up.</param>
/// <param name="patches">The patches.</param>
internal sealed class LevelPlanner(
    BoxGrid boxes,
    LeafOwners owners,
    Octree sources,
    Octree? targets,
    Collectives patches
)
{
    private readonly Octree targets = targets ?? new([], [], 0);
    private readonly bool onlyUp = targets is null;
    private SphereGrid[] grids = [];
    private PolarStencils[] stencils = [];
    private LevelDivision[] divisions = [];

    /// <summary>All patches call this, with the directions of each level and the width of the stencils.</summary>
    public async Task<MultipoleLevel[]> PlanAsync(SphereGrid[] directions, int stencil)
    {
        (grids, stencils) = (
            directions,
            [.. directions.Zip(directions.Skip(1), (child, parent) => new PolarStencils(child, parent, stencil))]
        );
        divisions = await WorkerPool.RunAsync(() =>
            grids.Select((grid, level) => LevelDivision.Of(owners, level, grid, patches.Parts, onlyUp)).ToArray()
        );
        var levels = new MultipoleLevel[grids.Length];
        for (int number = 0; number < levels.Length; number++)
        {
            var (level, needed) = await WorkerPool.RunAsync(() => Plan(number));
            levels[number] = patches.Size == 1 ? level : await RoutedAsync(level, number, needed);
        }

        return levels;
    }

    private BoxShare Own(int level) => divisions[level].Interpolation[patches.Rank];

    /// <summary>The outgoing rows of a level that this patch's parents are made of.</summary>
    private PatternRows Children(int level) =>
        level == stencils.Length
            ? new([], default)
            : new(
                sources[level + 1].Children(sources[level + 1].Within(Own(level + 1))),
                stencils[level].PairsUnder(Own(level + 1).Pairs)
            );

    /// <summary>The incoming rows of a level that this patch's children get a part of.</summary>
    private PatternRows Parents(int level) =>
        level == 0
            ? new([], default)
            : new(
                targets[level].Parents(targets[level - 1].Within(Own(level - 1))),
                stencils[level - 1].PairsAbove(Own(level - 1).Pairs)
            );

    /// <summary>Also gives the outgoing rows that the level's translations read.</summary>
    private (MultipoleLevel Level, PatternRows Needed) Plan(int number)
    {
        var (own, share) = (Own(number), divisions[number].Translation[patches.Rank]);
        Range radiated = sources[number].Within(own),
            received = targets[number].Within(own),
            translated = targets[number].Within(share);
        var lists = new InteractionLists(
            sources,
            targets[number].Boxes.AsSpan(translated),
            boxes,
            number,
            isTop: number == stencils.Length
        );
        var isNeeded = new bool[sources[number].Count];
        foreach (var interaction in lists.All)
        {
            isNeeded[interaction.Source] = true;
        }

        var needed = new PatternRows(
            [.. Enumerable.Range(0, isNeeded.Length).Where(source => isNeeded[source])],
            share.Pairs
        );
        PatternRows[] outgoing = [needed, new(radiated, own.Pairs), Children(number)],
            incoming = [new(translated, share.Pairs), new(received, own.Pairs), Parents(number)];
        PatternStore[] stores = [.. outgoing.Concat(incoming).Select(rows => rows.Pairs).Distinct().Select(Store)];

        // The first store is the one that is translated.
        var slots = new int[isNeeded.Length];
        foreach (var (slot, source) in stores[0].Sources.Index())
        {
            slots[source] = slot;
        }

        foreach (ref var interaction in lists.All)
        {
            interaction.Source = slots[interaction.Source];
        }

        var level = new MultipoleLevel
        {
            Grid = grids[number],
            Side = boxes.SideOn(number),
            Stencils = stencils.ElementAtOrDefault(number),
            Sources = radiated,
            Targets = received,
            Pairs = own.Pairs,
            Translated = incoming[0],
            Lists = lists,
            Stores = stores,
        };
        return (level, needed);

        PatternStore Store(Range pairs, int index) =>
            new(
                grids[number],
                pairs,
                Union(outgoing, pairs),
                Union(incoming, pairs),
                index == 0 && !onlyUp ? MultipoleLevel.PairsPerGroup(pairs.Length) : 0
            );

        static int[] Union(PatternRows[] all, Range pairs) =>
            all.Where(rows => rows.Pairs.Equals(pairs))
                .Aggregate((int[])[], (union, rows) => Indexing.Union(union, rows.Boxes));
    }

    private async Task<MultipoleLevel> RoutedAsync(MultipoleLevel level, int number, PatternRows needed)
    {
        var ((interpolation, translation), stores) = (divisions[number], level.Stores);
        level.Outward = await PatternRoute.PlanAsync(
            patches,
            sources[number],
            interpolation,
            stores,
            incoming: false,
            needed,
            Children(number)
        );
        level.Back =
            translation == interpolation
                ? null
                : await PatternRoute.PlanAsync(
                    patches,
                    targets[number],
                    translation,
                    stores,
                    incoming: true,
                    new PatternRows(level.Targets, level.Pairs)
                );
        level.Downward =
            onlyUp || number <= owners.Level
                ? null
                : await PatternRoute.PlanAsync(
                    patches,
                    targets[number],
                    interpolation,
                    stores,
                    incoming: true,
                    Parents(number)
                );
        return level;
    }
}
