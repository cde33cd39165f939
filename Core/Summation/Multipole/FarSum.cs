using System.Numerics;
using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Summation.Multipole;

/// <summary>Plans the plane-wave sum between some points, and makes it in a precision and a vector width.</summary>
/// <param name="Boxes">The leaves.</param>
/// <param name="Settings">They decide the error.</param>
/// <param name="Wavenumber">k.</param>
/// <param name="Accuracy">It gives the precision and the width.</param>
internal sealed record FarSum(BoxGrid Boxes, MultipoleSettings Settings, Complex Wavenumber, Accuracy Accuracy)
{
    /// <summary>The patches that share the sum. By default, this one is alone.</summary>
    public Collectives Patches { get; init; } = Collectives.Alone;

    /// <summary>Whether the translation tables are kept for later sums.</summary>
    public bool KeepsTables { get; init; }

    private int OwnLanes => (int)Accuracy.Width / 8 / ValueBytes;

    private int ValueBytes => Accuracy.SinglePrecision ? sizeof(float) : sizeof(double);

    /// <summary>All <see cref="Patches"/> call this, each with any of the sources and the targets.</summary>
    public async Task<MultipoleTree> PlanAsync(BoxedPoints givenSources, BoxedPoints givenTargets)
    {
        var owners = await LeafOwners.CreateAsync(givenSources.Leaves, givenTargets.Leaves, Patches);
        var sources = await OwnedPoints.CreateAsync(givenSources, owners, owners.Sources, Patches);
        var targets = ReferenceEquals(givenTargets, givenSources)
            ? null
            : await OwnedPoints.CreateAsync(givenTargets, owners, owners.Targets, Patches);
        int height = MultipoleTree.Height(sources.Counts, (targets ?? sources).Counts, Boxes, Directions);

        // On the top level, all boxes interact.
        BoxIndex[] known = await owners.WithNeighboursAsync(
            sources.Points.Leaves,
            height > owners.Level ? Boxes.Gap : null
        );
        sources = sources with { Tree = new(known, owners.Sources, owners.Level) };
        return await PlanAsync(owners, sources, targets ?? sources, height);
    }

    /// <summary>The same for the way up alone, with a rule for the number of levels.</summary>
    public async Task<MultipoleTree> PlanUpwardAsync(BoxedPoints givenSources, Func<BoxCounts, int> height)
    {
        var owners = await LeafOwners.CreateAsync(givenSources.Leaves, givenSources.Leaves, Patches);
        var sources = await OwnedPoints.CreateAsync(givenSources, owners, owners.Sources, Patches);
        return await PlanAsync(owners, sources, null, height(sources.Counts));
    }

    /// <summary>About the number of directions on a level.</summary>
    public double Directions(int level) => 2 * Math.Pow(Bandwidth(level) + 1, 2);

    /// <summary>This patch's patterns, tables and lists.</summary>
    public long Bytes(MultipoleTree tree) =>
        tree.Levels.Sum(level =>
            (ValueBytes * (level.Stores.Sum(store => store.Values) + level.TableValues(KeepsTables)))
            + (2L * sizeof(int) * level.Lists.All.Length)
        );

    /// <summary>About the same on a single patch, for a sum whose targets are its sources.</summary>
    public double PredictBytes(BoxCounts points)
    {
        int top = MultipoleTree.Height(points, points, Boxes, Directions) - 1;
        return Enumerable.Range(0, top + 1).Sum(On);

        double On(int level)
        {
            var (grid, count, range) = (
                new SphereGrid(Bandwidth(level), OwnLanes),
                (double)points.On(level),
                points.Leaves.Ancestors(level)
            );
            var (reach, most) = (range.Reach(range), level == top ? int.MaxValue : (2 * Boxes.Gap) + 1);
            double interactions =
                    count * Math.Min(count, level == top ? count : MultipoleTree.InteractionsPerTarget(Boxes)),
                tables = Math.Min(
                    interactions,
                    MultipoleTree.Offsets(
                        new(Math.Min(reach.X, most), Math.Min(reach.Y, most), Math.Min(reach.Z, most))
                    )
                );
            return (
                    2.0
                    * ValueBytes
                    * grid.RowLength
                    * ((count * (grid.Pairs + MultipoleLevel.PairsPerGroup(grid.Pairs))) + (tables * grid.Pairs))
                ) + (2 * sizeof(int) * interactions);
        }
    }

    public Task<IFarSum> CreateAsync(MultipoleTree tree, Arena arena) =>
        WorkerPool.RunAsync(() => Precision.Create(Accuracy, new Factory(this, tree, arena)));

    private async Task<MultipoleTree> PlanAsync(
        LeafOwners owners,
        OwnedPoints sources,
        OwnedPoints? targets,
        int height
    )
    {
        // Patterns travel between processors, so their rings must suit the widest.
        int lanes = (await Patches.AllGatherAsync(OwnLanes)).Max();
        SphereGrid[] grids = await WorkerPool.RunAsync(() =>
            Enumerable.Range(0, height).Select(level => new SphereGrid(Bandwidth(level), lanes)).ToArray()
        );
        var planner = new LevelPlanner(Boxes, owners, sources.Tree, targets?.Tree, Patches);
        return new(Boxes, sources, targets, await planner.PlanAsync(grids, Settings.Stencil));
    }

    private int Bandwidth(int level) => Settings.Bandwidth(Wavenumber.Magnitude * Boxes.SideOn(level));

    private sealed class Factory(FarSum sum, MultipoleTree tree, Arena arena) : IPrecisionFactory<IFarSum>
    {
        public IFarSum Create<TLanes, T>()
            where TLanes : struct, ILanes<TLanes, T>
            where T : unmanaged, IFloatingPointIeee754<T> =>
            new PlaneWavePasses<TLanes, T>(tree, sum.Wavenumber, sum.KeepsTables, sum.Patches, arena);
    }
}
