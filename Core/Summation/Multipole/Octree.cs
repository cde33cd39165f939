using System.Runtime.CompilerServices;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// The boxes that hold some points, level by level from the leaves. Each level is in Morton's order, so a run of leaves
/// has a run of boxes above it on every level.
/// </summary>
internal sealed class Octree
{
    private readonly int[] sorted;
    private readonly List<OctreeLevel> levels;

    /// <param name="points">All points.</param>
    /// <param name="chosen">The numbers of those in the tree. The tree keeps the array, and sorts it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Octree(BoxedPoints points, int[] chosen)
    {
        (Points, sorted) = (points, chosen);
        var keys = new long[chosen.Length];
        for (int place = 0; place < keys.Length; place++)
        {
            keys[place] = points.Leaves[chosen[place]].MortonKey;
        }

        Array.Sort(keys, chosen);
        levels = [OctreeLevel.Of(chosen.Length, place => points.Leaves[chosen[place]])];
    }

    public Octree(BoxedPoints points)
        : this(points, (0..points.Count).Indices()) { }

    public BoxedPoints Points { get; }

    public int MostPointsInALeaf =>
        Enumerable.Range(0, this[0].Count).Select(leaf => this[0].Children(leaf).Length).DefaultIfEmpty().Max();

    /// <summary>Levels are made when they are first asked for.</summary>
    public OctreeLevel this[int level]
    {
        get
        {
            while (levels.Count <= level)
            {
                BoxIndex[] below = levels[^1].Boxes;
                levels.Add(OctreeLevel.Of(below.Length, child => below[child].Parent));
            }

            return levels[level];
        }
    }

    public ReadOnlySpan<int> PointsIn(int leaf) => sorted.AsSpan(this[0].Children(leaf));
}

/// <summary>The boxes of one level, each with a run of the boxes below it. A leaf has a run of points.</summary>
internal sealed class OctreeLevel(BoxIndex[] boxes, int[] starts)
{
    public BoxIndex[] Boxes => boxes;

    public int Count => boxes.Length;

    /// <param name="children">The number of children.</param>
    /// <param name="boxOf">The box of each. The children of one box follow each other.</param>
    public static OctreeLevel Of(int children, Func<int, BoxIndex> boxOf)
    {
        List<BoxIndex> boxes = [];
        List<int> starts = [];
        for (int child = 0; child < children; child++)
        {
            if (boxOf(child) is var box && (child == 0 || box != boxes[^1]))
            {
                boxes.Add(box);
                starts.Add(child);
            }
        }

        return new([.. boxes], [.. starts, children]);
    }

    public Range Children(int box) => starts[box]..starts[box + 1];

    /// <summary>The boxes whose first child lies in a run.</summary>
    public Range Above(Range children) => FirstFrom(children.Start.Value)..FirstFrom(children.End.Value);

    public int ParentOf(int child) => FirstFrom(child + 1) - 1;

    private int FirstFrom(int child)
    {
        int place = Array.BinarySearch(starts, child);
        return place >= 0 ? place : ~place;
    }
}
