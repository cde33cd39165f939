using System.Numerics;
using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Summation.Multipole;

/// <summary>The sum of G from sources to targets, over all pairs whose leaves are not adjacent.</summary>
internal interface IFarSum
{
    /// <summary>All patches of the tree call this. The two arrays may be the same.</summary>
    /// <param name="strengths">Only those in this patch's own leaves are read.</param>
    /// <param name="fields">Only those of this patch's targets are set.</param>
    /// <param name="cancellation">Cancels the work.</param>
    Task RunAsync(ValueAndSlope[] strengths, ValueAndSlope[] fields, CancellationToken cancellation);
}

/// <summary>
/// The multilevel plane-wave method: patterns go up the tree, across to boxes that lie apart, and down again. All
/// memory is taken beforehand.
/// </summary>
internal sealed class PlaneWavePasses<TLanes, T> : IFarSum
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly MultipoleTree tree;
    private readonly UpwardPass<TLanes, T> upward;
    private readonly Translator<TLanes, T>[] translators;
    private readonly PatternExchange<T>[] exchanges;
    private readonly LeafPatterns<TLanes, T>[] leaves;

    public PlaneWavePasses(
        MultipoleTree tree,
        int stencil,
        double wavenumber,
        bool keepsTables,
        Collectives patches,
        Arena arena
    )
    {
        SphereGrid[] grids = Array.ConvertAll(tree.Levels, level => level.Grid);
        (this.tree, upward) = (tree, new(tree.Sources, tree.Boxes, grids, stencil, wavenumber, arena));
        translators = Array.ConvertAll(tree.Levels, level => new Translator<TLanes, T>(
            level,
            wavenumber,
            keepsTables,
            arena
        ));
        exchanges =
        [
            .. tree.Levels.Zip(translators, (level, own) => new PatternExchange<T>(level, own.Outgoing, patches)),
        ];
        leaves = WorkerPool.OneEach(() => new LeafPatterns<TLanes, T>(tree.Targets, tree.Boxes, grids[0], wavenumber));
    }

    public async Task RunAsync(ValueAndSlope[] strengths, ValueAndSlope[] fields, CancellationToken cancellation)
    {
        int top = tree.Levels.Length - 1;
        await upward.RadiateAsync(tree.Levels[0].Own, strengths, translators[0].Outgoing, cancellation);
        for (int level = 0; level <= top; level++)
        {
            await exchanges[level].RunAsync(cancellation);
            if (level < top)
            {
                await ClimbAsync(level, cancellation);
            }

            await TranslateAsync(translators[level], cancellation);
        }

        for (int level = top - 1; level >= 0; level--)
        {
            await DescendAsync(level, cancellation);
        }

        await WorkerPool.ForBatchesAsync(
            tree.Targets[0].Count,
            (leaf, worker) => leaves[worker].Receive(leaf, translators[0].Incoming[leaf], fields),
            cancellation
        );
    }

    private static async Task TranslateAsync(Translator<TLanes, T> translator, CancellationToken cancellation)
    {
        for (int group = 0; group < translator.Groups; group++)
        {
            await translator.FillAsync(group, cancellation);
            await translator.TranslateAsync(group, cancellation);
        }
    }

    private Task ClimbAsync(int level, CancellationToken cancellation) =>
        upward.ClimbAsync(
            level,
            tree.Levels[level + 1].Own,
            (translators[level].Outgoing, translators[level + 1].Outgoing),
            tree.Levels[level].SlotOf,
            cancellation
        );

    /// <summary>Adds the parents' incoming patterns to those of a level.</summary>
    private unsafe Task DescendAsync(int level, CancellationToken cancellation)
    {
        var (transfer, children, parents) = (
            upward.Transfers[level],
            tree.Targets[level].Boxes,
            tree.Targets[level + 1]
        );
        return WorkerPool.ForBatchesAsync(
            children.Length * transfer.ChildBands.Length,
            (task, worker) =>
            {
                var (child, band) = Math.DivRem(task, transfer.ChildBands.Length);
                transfer.Down(
                    translators[level + 1].Incoming[parents.ParentOf(child)],
                    translators[level].Incoming[child],
                    children[child].Octant,
                    transfer.ChildBands[band],
                    upward.Scratch(worker)
                );
            },
            cancellation
        );
    }
}
