using System.Numerics;
using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Summation.Multipole;

/// <summary>Plans the plane-wave sum between some points, and makes it in a precision and a vector width.</summary>
/// <param name="Boxes">The leaves.</param>
/// <param name="Settings">They decide the error.</param>
/// <param name="Wavenumber">k.</param>
/// <param name="Accuracy">It gives the precision and the width.</param>
internal sealed record FarSum(BoxGrid Boxes, MultipoleSettings Settings, double Wavenumber, Accuracy Accuracy)
{
    /// <summary>The patches that share the sources. By default, this one has them all.</summary>
    public Collectives Patches { get; init; } = Collectives.Alone;

    /// <summary>Whether the translation tables are kept for later sums.</summary>
    public bool KeepsTables { get; init; }

    private int ValueBytes => Accuracy.SinglePrecision ? sizeof(float) : sizeof(double);

    /// <summary>All <see cref="Patches"/> call this.</summary>
    /// <param name="sources">All sources.</param>
    /// <param name="ownLeaves">This patch's leaves of them.</param>
    /// <param name="allTargets">The targets of all patches, so that each chooses the same levels.</param>
    /// <param name="targets">This patch's targets.</param>
    /// <param name="cancellation">Cancels the work.</param>
    public async Task<MultipoleTree> PlanAsync(
        Octree sources,
        Range ownLeaves,
        Octree allTargets,
        Octree targets,
        CancellationToken cancellation
    )
    {
        // Patterns travel between processors, so their rings must suit the widest.
        int lanes = (await Patches.AllGatherAsync((int)Accuracy.Width / 8 / ValueBytes, cancellation)).Max();
        var grids = await WorkerPool.RunAsync(Grids);
        return await MultipoleTree.CreateAsync(Boxes, (sources, targets), grids, ownLeaves, Patches, cancellation);

        SphereGrid[] Grids() =>
            [
                .. Enumerable
                    .Range(
                        0,
                        MultipoleTree.Height(sources, allTargets, Boxes, level => 2 * Math.Pow(Bandwidth(level) + 1, 2))
                    )
                    .Select(level => new SphereGrid(Bandwidth(level), lanes)),
            ];
    }

    /// <summary>The patterns, the tables and the lists.</summary>
    public long Bytes(MultipoleTree tree) =>
        tree.Levels.Sum(level =>
            (ValueBytes * (level.PatternValues + level.TableValues(KeepsTables)))
            + (2L * sizeof(int) * level.Lists.All.Length)
        );

    public Task<IFarSum> CreateAsync(MultipoleTree tree, Arena arena) =>
        WorkerPool.RunAsync(() => Precision.Create(Accuracy, new Factory(this, tree, arena)));

    private int Bandwidth(int level) => Settings.Bandwidth(Math.Abs(Wavenumber) * Boxes.SideOn(level));

    private sealed class Factory(FarSum sum, MultipoleTree tree, Arena arena) : IPrecisionFactory<IFarSum>
    {
        public IFarSum Create<TLanes, T>()
            where TLanes : struct, ILanes<TLanes, T>
            where T : unmanaged, IFloatingPointIeee754<T> =>
            new PlaneWavePasses<TLanes, T>(
                tree,
                sum.Settings.Stencil,
                sum.Wavenumber,
                sum.KeepsTables,
                sum.Patches,
                arena
            );
    }
}
