using AbemCluster.Parallel;

namespace AbemCluster.Summation.Multipole;

/// <summary>What one patch takes of a plane-wave sum between cells.</summary>
/// <param name="Leaves">The leaves whose outgoing patterns it computes.</param>
/// <param name="Sources">The cells that have a point in those.</param>
/// <param name="Targets">The cells whose means it computes.</param>
internal sealed record CellShare(Range Leaves, int[] Sources, int[] Targets)
{
    /// <summary>For a symmetric matrix: a part of the leaves, and the cells whose first point lies in those.</summary>
    public static CellShare OfLeaves(CellPoints points, Octree tree, Part part)
    {
        var (leaves, cells) = (part.Of(tree[0].Count), (0..points.Cells.Length).Indices());
        long first = Key(leaves.Start.Value),
            end = Key(leaves.End.Value);
        return new(
            leaves,
            Array.FindAll(cells, cell => Array.Exists(points.LeavesOf(cell), IsOwn)),
            Array.FindAll(cells, cell => IsOwn(points.LeavesOf(cell)[0]))
        );

        long Key(int leaf) => leaf < tree[0].Count ? tree[0].Boxes[leaf].MortonKey : long.MaxValue;

        bool IsOwn(BoxIndex leaf) => leaf.MortonKey >= first && leaf.MortonKey < end;
    }

    /// <summary>For a patch that works alone: all sources, and a run of the rows.</summary>
    public static CellShare OfRows(CellPoints sources, Octree tree, Range rows) =>
        new(0..tree[0].Count, (0..sources.Cells.Length).Indices(), rows.Indices());
}
