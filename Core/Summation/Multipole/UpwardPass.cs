using System.Numerics;
using AbemCluster.Hardware;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// Computes outgoing patterns: those of leaves from their sources, and the others from their children's.
/// </summary>
internal sealed unsafe class UpwardPass<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Octree sources;
    private readonly LeafPatterns<TLanes, T>[] leaves;
    private readonly AlignedBuffer<T>[] scratch;

    public UpwardPass(Octree sources, BoxGrid boxes, SphereGrid[] grids, int stencil, double wavenumber, Arena arena)
    {
        this.sources = sources;
        Transfers =
        [
            .. grids
                .Skip(1)
                .Select(
                    (parent, level) =>
                        new LevelTransfer<TLanes, T>(
                            grids[level],
                            parent,
                            stencil,
                            wavenumber * boxes.SideOn(level),
                            arena
                        )
                ),
        ];
        int length = Transfers.Select(transfer => transfer.ScratchLength).DefaultIfEmpty().Max();
        leaves = WorkerPool.OneEach(() => new LeafPatterns<TLanes, T>(sources, boxes, grids[0], wavenumber));
        scratch = WorkerPool.OneEach(() => new AlignedBuffer<T>(length));
    }

    /// <summary>Between each level and the one above it.</summary>
    public LevelTransfer<TLanes, T>[] Transfers { get; }

    /// <summary>A thread's space for any of the <see cref="Transfers"/>.</summary>
    public T* Scratch(int worker) => scratch[worker].Start;

    /// <summary>The slots of a run of leaves count from 0.</summary>
    public Task RadiateAsync(
        Range run,
        ValueAndSlope[] strengths,
        Patterns<T> outgoing,
        CancellationToken cancellation
    ) =>
        WorkerPool.ForBatchesAsync(
            run.Length,
            (slot, worker) => leaves[worker].Radiate(run.Start.Value + slot, strengths, outgoing[slot]),
            cancellation
        );

    /// <param name="level">The children's level.</param>
    /// <param name="run">The parents. Their slots count from 0.</param>
    /// <param name="patterns">Those of the children, and of the parents.</param>
    /// <param name="slotOf">The slot of a child.</param>
    /// <param name="cancellation">Cancels the work.</param>
    public Task ClimbAsync(
        int level,
        Range run,
        (Patterns<T> Children, Patterns<T> Parents) patterns,
        Func<int, int> slotOf,
        CancellationToken cancellation
    )
    {
        var (transfer, children, parents) = (Transfers[level], sources[level].Boxes, sources[level + 1]);
        return WorkerPool.ForBatchesAsync(
            run.Length * transfer.ParentBands.Length,
            (task, worker) =>
            {
                var (slot, band) = Math.DivRem(task, transfer.ParentBands.Length);
                var (first, count) = parents.Children(run.Start.Value + slot).GetOffsetAndLength(children.Length);
                for (int child = first; child < first + count; child++)
                {
                    transfer.Up(
                        patterns.Children[slotOf(child)],
                        patterns.Parents[slot],
                        children[child].Octant,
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
