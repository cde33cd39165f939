using System.Runtime.CompilerServices;

namespace AbemCluster.Summation.Multipole;

/// <summary>Some points, sorted into the leaves of an octree. Those of one leaf keep their order.</summary>
internal sealed class SortedPoints
{
    private readonly int[] sorted;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SortedPoints(BoxedPoints points)
    {
        var (keys, order) = (new long[points.Count], (0..points.Count).Indices());
        for (int point = 0; point < keys.Length; point++)
        {
            keys[point] = points.Leaves[point].MortonKey;
        }

        Array.Sort(keys, order);
        (Points, sorted, Leaves) = (points, order, OctreeLevel.Of(order.Length, place => points.Leaves[order[place]]));
        for (int leaf = 0; leaf < Leaves.Count; leaf++)
        {
            order.AsSpan(Leaves.Children(leaf)).Sort();
            MostInALeaf = Math.Max(MostInALeaf, Leaves.Children(leaf).Length);
        }
    }

    public BoxedPoints Points { get; }

    public OctreeLevel Leaves { get; }

    public int MostInALeaf { get; }

    public ReadOnlySpan<int> In(int leaf) => sorted.AsSpan(Leaves.Children(leaf));
}
