using System.Numerics;
using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Summation.Multipole;

/// <summary>The sum of G from sources to targets, over all pairs whose leaves are not adjacent.</summary>
internal interface IFarSum
{
    /// <summary>All patches of the tree call this. The two arrays may be the same.</summary>
    /// <param name="strengths">Those of the sources that this patch gave.</param>
    /// <param name="fields">Receives those at the targets that it gave.</param>
    /// <param name="backlog">Work for the time in which the patch waits for others.</param>
    Task RunAsync(ValueAndSlope[] strengths, ValueAndSlope[] fields, Backlog? backlog = null);
}

/// <summary>
/// The multilevel plane-wave method: patterns go up the tree, across to boxes that lie apart, and down again. All
/// memory is taken beforehand.
/// </summary>
internal sealed class PlaneWavePasses<TLanes, T> : IFarSum
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly MultipoleLevel[] levels;
    private readonly Octree targets;
    private readonly Collectives patches;
    private readonly LevelPatterns<T>[] patterns;
    private readonly UpwardPass<TLanes, T> upward;
    private readonly Translator<TLanes, T>[] translators;
    private readonly PatternExchange<T> exchange;
    private readonly LeafPatterns<TLanes, T>[] leaves;
    private readonly PointData<T> atTargets;

    public unsafe PlaneWavePasses(
        MultipoleTree tree,
        Complex wavenumber,
        bool keepsTables,
        Collectives patches,
        Arena arena
    )
    {
        (levels, targets, this.patches, exchange) = (
            tree.Levels,
            tree.Targets!.Tree,
            patches,
            new(tree.Levels, patches)
        );

        // One piece of memory can be given back whole while the sum is idle.
        var room = (nint)arena.TakeScratch<T>(levels.Sum(level => level.Stores.Sum(store => store.Values)));
        patterns = Array.ConvertAll(levels, level => new LevelPatterns<T>(level, Next));
        upward = new(tree, patterns, wavenumber, arena);
        translators = Array.ConvertAll(patterns, own => new Translator<TLanes, T>(own, wavenumber, keepsTables, arena));
        leaves = WorkerPool.OneEach(() =>
            new LeafPatterns<TLanes, T>(tree.Targets.Points, tree.Boxes, levels[0].Grid, wavenumber)
        );
        atTargets = tree.Targets == tree.Sources ? upward.Values : new(tree.Targets);

        nint Next(long values)
        {
            (nint start, room) = (room, room + (nint)(values * sizeof(T)));
            return start;
        }
    }

    public async Task RunAsync(ValueAndSlope[] strengths, ValueAndSlope[] fields, Backlog? backlog = null)
    {
        using var _ = patches.Clock.In(Work.Far);
        int top = levels.Length - 1;
        await upward.RadiateAsync(strengths, backlog, patches.Cancellation);
        var arrival = await exchange.StartAsync(levels[0].Outward, patterns[0]);
        for (int level = 0; level <= top; level++)
        {
            // The next level's patterns travel while this one is translated.
            await arrival(backlog);
            if (level < top)
            {
                await upward.ClimbAsync(level, patches.Cancellation);
                arrival = await exchange.StartAsync(levels[level + 1].Outward, patterns[level + 1]);
            }

            await TranslateAsync(translators[level]);
        }

        for (int level = top; level >= 0; level--)
        {
            await exchange.RunAsync(levels[level].Back, patterns[level], backlog);
            await (level < top ? DescendAsync(level) : Task.CompletedTask);
            await exchange.RunAsync(levels[level].Downward, patterns[level], backlog);
        }

        var incoming = patterns[0].Of(levels[0].Targets, levels[0].Pairs, incoming: true);
        await WorkerPool.ForBatchesAsync(
            levels[0].Targets.Length,
            (leaf, worker) => leaves[worker].Receive(leaf, incoming[leaf], atTargets.Owned),
            patches.Cancellation
        );
        await atTargets.ReturnAsync(fields, backlog);
    }

    private async Task TranslateAsync(Translator<TLanes, T> translator)
    {
        for (int group = 0; group < translator.Groups; group++)
        {
            await translator.FillAsync(group, patches.Cancellation);
            await translator.TranslateAsync(group, patches.Cancellation);
        }
    }

    /// <summary>Adds the parents' incoming patterns to those of a level.</summary>
    private unsafe Task DescendAsync(int number)
    {
        var (transfer, level, boxes, above) = (
            upward.Transfers[number],
            levels[number],
            targets[number].Boxes,
            targets[number + 1]
        );
        Range parents = above.Parents(level.Targets);
        Patterns<T> from = patterns[number + 1].Of(parents, level.Stencils!.PairsAbove(level.Pairs), incoming: true),
            to = patterns[number].Of(level.Targets, level.Pairs, incoming: true);
        return WorkerPool.ForBatchesAsync(
            level.Targets.Length * transfer.ChildBands.Length,
            (task, worker) =>
            {
                var (slot, band) = Math.DivRem(task, transfer.ChildBands.Length);
                int child = level.Targets.Start.Value + slot;
                transfer.Down(
                    from[above.ParentOf(child) - parents.Start.Value],
                    to[slot],
                    boxes[child].Octant,
                    transfer.ChildBands[band],
                    upward.Scratch(worker)
                );
            },
            patches.Cancellation
        );
    }
}
