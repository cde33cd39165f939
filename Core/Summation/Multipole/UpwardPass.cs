using System.Numerics;
using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// Computes this patch's outgoing patterns: those of leaves from their sources, and the others from their children's.
/// </summary>
internal sealed class UpwardPass<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly MultipoleTree tree;
    private readonly LevelPatterns<T>[] patterns;
    private readonly LeafPatterns<TLanes, T>[] leaves;
    private readonly AlignedBuffer<T>[] scratch;

    public UpwardPass(MultipoleTree tree, LevelPatterns<T>[] patterns, Complex wavenumber, Arena arena)
    {
        (this.tree, this.patterns, Values) = (tree, patterns, new(tree.Sources));
        Transfers =
        [
            .. tree.Levels.Zip(tree.Levels.Skip(1), (child, parent) =>
                new LevelTransfer<TLanes, T>(
                    child.Stencils!,
                    (parent.Sources.Length > 0 ? parent.Pairs : 0..0, child.Targets.Length > 0 ? child.Pairs : 0..0),
                    wavenumber * child.Side,
                    arena
                )
            ),
        ];
        int length = Transfers.Select(transfer => transfer.ScratchLength).DefaultIfEmpty().Max();
        leaves = WorkerPool.OneEach(() =>
            new LeafPatterns<TLanes, T>(tree.Sources.Points, tree.Boxes, tree.Levels[0].Grid, wavenumber)
        );
        scratch = WorkerPool.OneEach(() => new AlignedBuffer<T>(length));
    }

    /// <summary>The strengths of the sources.</summary>
    public PointData<T> Values { get; }

    /// <summary>Between each level and the one above it.</summary>
    public LevelTransfer<TLanes, T>[] Transfers { get; }

    /// <summary>A thread's space for any of the <see cref="Transfers"/>.</summary>
    public unsafe T* Scratch(int worker) => scratch[worker].Start;

    /// <summary>All patches call this, with the strengths of the sources that they gave.</summary>
    public async Task RadiateAsync(ValueAndSlope[] strengths, Backlog? backlog, CancellationToken cancellation)
    {
        var (level, values) = (tree.Levels[0], await Values.DeliverAsync(strengths, backlog));
        var outgoing = patterns[0].Of(level.Sources, level.Pairs, incoming: false);
        await WorkerPool.ForBatchesAsync(
            level.Sources.Length,
            (leaf, worker) => leaves[worker].Radiate(leaf, values, outgoing[leaf]),
            cancellation
        );
    }

    /// <summary>From the patterns of one level, once they have arrived, to those of the next.</summary>
    public unsafe Task ClimbAsync(int level, CancellationToken cancellation)
    {
        var (transfer, above) = (Transfers[level], tree.Levels[level + 1]);
        var (boxes, parents) = (tree.Sources.Tree[level].Boxes, tree.Sources.Tree[level + 1]);
        Range children = parents.Children(above.Sources);
        Patterns<T> from = patterns[level]
                .Of(children, tree.Levels[level].Stencils!.PairsUnder(above.Pairs), incoming: false),
            to = patterns[level + 1].Of(above.Sources, above.Pairs, incoming: false);
        return WorkerPool.ForBatchesAsync(
            above.Sources.Length * transfer.ParentBands.Length,
            (task, worker) =>
            {
                var (slot, band) = Math.DivRem(task, transfer.ParentBands.Length);
                var (first, count) = parents
                    .Children(above.Sources.Start.Value + slot)
                    .GetOffsetAndLength(boxes.Length);
                for (int child = first; child < first + count; child++)
                {
                    transfer.Up(
                        from[child - children.Start.Value],
                        to[slot],
                        boxes[child].Octant,
                        transfer.ParentBands[band],
                        adds: child > first,
                        Scratch(worker)
                    );
                }
            },
            cancellation
        );
    }
}
