using System.Numerics;
using AbemCluster.Geometry;
using AbemCluster.Hardware;

namespace AbemCluster.Summation.Multipole;

/// <summary>Plans an <see cref="IFarFieldSum"/> from the outgoing patterns of an octree.</summary>
internal sealed class FarFieldPlan : IPrecisionFactory<IFarFieldSum>
{
    /// <summary>
    /// In nanoseconds: a node of a stencil in one direction, and a child's part in a parent's sample.
    /// </summary>
    private const double PerNode = 1.5,
        PerSample = 3;

    private readonly Octree tree;
    private readonly BoxGrid boxes;
    private readonly MultipoleSettings settings;
    private readonly double wavenumber;
    private readonly int height;
    private readonly Arena arena;

    /// <param name="points">The sources. Their leaves are set here.</param>
    /// <param name="wavenumber">k.</param>
    /// <param name="settings">They decide the error.</param>
    /// <param name="directions">The number of directions, which decides how far up the tree pays.</param>
    /// <param name="arena">Holds the patterns.</param>
    public FarFieldPlan(BoxedPoints points, double wavenumber, MultipoleSettings settings, int directions, Arena arena)
    {
        boxes = BoxGrid.Around(Box.Around(points.Positions), settings.LeafSide(wavenumber), settings.Gap);
        for (int point = 0; point < points.Count; point++)
        {
            points.Leaves[point] = boxes.LeafOf(points.Positions[point]);
        }

        (tree, this.wavenumber, this.settings, this.arena) = (new(points), wavenumber, settings, arena);
        var (least, below) = (double.PositiveInfinity, 0.0);
        for (int level = 0; below < least && (level == 0 || tree[level - 1].Count > 1); level++)
        {
            double cost = below + (PerNode * directions * tree[level].Count * Math.Pow(settings.Stencil + 2, 2));
            (least, height) = cost < least ? (cost, level + 1) : (least, height);
            below += PerSample * (tree[level].Count + 8) * 2 * Math.Pow(Bandwidth(level + 1) + 1, 2);
        }
    }

    public IFarFieldSum Create<TLanes, T>()
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new FarFieldPatterns<TLanes, T>(
            tree,
            boxes,
            [.. Enumerable.Range(0, height).Select(level => new SphereGrid(Bandwidth(level), TLanes.Count))],
            settings.Stencil,
            wavenumber,
            arena
        );

    private int Bandwidth(int level) => settings.Bandwidth(Math.Abs(wavenumber) * boxes.SideOn(level));
}
