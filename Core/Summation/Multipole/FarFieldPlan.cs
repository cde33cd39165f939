using System.Numerics;
using AbemCluster.Hardware;

namespace AbemCluster.Summation.Multipole;

/// <summary>Plans an <see cref="IFarFieldSum"/> from the outgoing patterns of an octree.</summary>
internal sealed class FarFieldPlan(FarSum plan, MultipoleTree tree, Arena arena) : IPrecisionFactory<IFarFieldSum>
{
    /// <summary>
    /// In nanoseconds: a node of a stencil in one direction, and a child's part in a parent's sample.
    /// </summary>
    private const double PerNode = 1.5,
        PerSample = 3;

    /// <summary>All patches of the plan call this.</summary>
    /// <param name="points">This patch's sources. Their leaves are set here.</param>
    /// <param name="plan">How to sum.</param>
    /// <param name="directions">The number of directions, which decides how far up the tree pays.</param>
    /// <param name="arena">Holds the patterns.</param>
    public static async Task<IFarFieldSum> CreateAsync(BoxedPoints points, FarSum plan, int directions, Arena arena)
    {
        await WorkerPool.ForBatchesAsync(
            points.Count,
            (point, _) => points.Leaves[point] = plan.Boxes.LeafOf(points.Positions[point]),
            plan.Patches.Cancellation
        );
        var tree = await plan.PlanUpwardAsync(points, Height);
        return await WorkerPool.RunAsync(() => Precision.Create(plan.Accuracy, new FarFieldPlan(plan, tree, arena)));

        int Height(BoxCounts counts)
        {
            var (least, below, height) = (double.PositiveInfinity, 0.0, 0);
            for (int level = 0; below < least && (level == 0 || counts.On(level - 1) > 1); level++)
            {
                double cost =
                    below + (PerNode * directions * counts.On(level) * Math.Pow(plan.Settings.Stencil + 2, 2));
                (least, height) = cost < least ? (cost, level + 1) : (least, height);
                below += PerSample * (counts.On(level) + 8) * plan.Directions(level + 1);
            }

            return height;
        }
    }

    public IFarFieldSum Create<TLanes, T>()
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T> => new FarFieldPatterns<TLanes, T>(tree, plan, arena);
}
