namespace AbemCluster.Summation.Multipole;

/// <summary>
/// The boxes that a patch knows of, level by level from the leaves. From one coarse level up it knows all of them.
/// Below that it knows its own, and perhaps those around them.
/// </summary>
/// <param name="leaves">The known leaves, in Morton's order.</param>
/// <param name="coarse">All boxes of the coarse level, in Morton's order.</param>
/// <param name="coarseLevel">The number of that level.</param>
internal sealed class Octree(BoxIndex[] leaves, BoxIndex[] coarse, int coarseLevel)
{
    private readonly List<OctreeLevel> levels = [new(coarseLevel == 0 ? coarse : leaves, [])];

    /// <summary>Levels are made when they are first asked for.</summary>
    public OctreeLevel this[int level]
    {
        get
        {
            while (levels.Count <= level)
            {
                var below = levels[^1];
                levels.Add(
                    levels.Count == coarseLevel
                        ? new(coarse, [.. coarse.Select(box => below.FirstFrom(box.MortonKey << 3)), below.Count])
                        : OctreeLevel.Of(below.Count, child => below.Boxes[child].Parent)
                );
            }

            return levels[level];
        }
    }
}

/// <summary>
/// The boxes of one level in Morton's order, each with a run of the boxes or points below it.
/// </summary>
internal sealed class OctreeLevel(BoxIndex[] boxes, int[] starts)
{
    private readonly long[] keys = Array.ConvertAll(boxes, box => box.MortonKey);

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

    public Range Children(Range run) => starts[run.Start.Value]..starts[run.End.Value];

    /// <summary>The boxes that hold a run of the boxes below.</summary>
    public Range Parents(Range children) =>
        children.Length == 0 ? 0..0 : ParentOf(children.Start.Value)..(ParentOf(children.End.Value - 1) + 1);

    public int ParentOf(int child) => Indexing.CountUpTo<int>(starts, child) - 1;

    public long KeyOf(int box) => keys[box];

    /// <summary>The first box whose <see cref="BoxIndex.MortonKey"/> is at least some key.</summary>
    public int FirstFrom(long key) => Indexing.CountUpTo<long>(keys, key - 1);

    public Range Within(BoxShare share) => share.Pairs.Length == 0 ? 0..0 : FirstFrom(share.From)..FirstFrom(share.To);
}
