using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Summation.Hierarchical;

namespace AbemCluster.Summation.Multipole;

/// <summary>The near blocks of a symmetric <see cref="BlockTree"/>, as the neighbours of each leaf cluster.</summary>
internal sealed class NearLeaves
{
    private readonly int[] leafOfPacket;

    public NearLeaves(BlockTree tree, int unknowns)
    {
        var others = tree
            .Near.Concat(
                tree.Near.Where(block => block.Row != block.Column)
                    .Select(block => new ClusterPair(block.Column, block.Row))
            )
            .ToLookup(block => block.Row, block => block.Column);
        Leaves = [.. others.Select(leaf => leaf.Key).OrderBy(leaf => leaf.Start)];
        leafOfPacket = new int[Lanes.RoundUp(unknowns) / Lanes.Packet];
        foreach (var (number, leaf) in Leaves.Index())
        {
            leafOfPacket.AsSpan((leaf.Start / Lanes.Packet)..(Lanes.RoundUp(leaf.End) / Lanes.Packet)).Fill(number);
        }

        Neighbours = Array.ConvertAll(Leaves, leaf =>
            others[leaf].Select(other => LeafOf(other.Start)).Order().ToArray()
        );
        HasFarBlocks = tree.Far.Count > 0;
    }

    public Cluster[] Leaves { get; }

    /// <summary>For each leaf, in increasing order, itself included.</summary>
    public int[][] Neighbours { get; }

    /// <summary>Whether some entries of near pairs belong to blocks of low rank.</summary>
    public bool HasFarBlocks { get; }

    public int LeafOf(int unknown) => leafOfPacket[unknown / Lanes.Packet];
}
