using System.Runtime.InteropServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// Which patch owns which leaves. All patches know the boxes of one coarse level, on which each has about a hundred.
/// Each owns a run of those with its part of the cost, and all boxes and points below them.
/// </summary>
internal sealed class LeafOwners
{
    /// <summary>The coarse level is the finest with at most so many boxes for each patch.</summary>
    private const int BoxesPerPatch = 256;

    /// <summary>A leaf and its part of the boxes above it cost as much as so many points.</summary>
    private const double LeafCost = 20;

    private readonly Collectives patches;
    private readonly CoarseBox[] coarse;

    private LeafOwners(Collectives patches, int level, CoarseBox[] coarse)
    {
        (this.patches, Level, this.coarse) = (patches, level, coarse);
        All = new([], Boxes(_ => true), level);
        Shares = BoxShare.Divide(All[level], Array.ConvertAll(coarse, box => box.Cost), patches.Parts, patches.Size, 1);
    }

    /// <summary>The number of the coarse level.</summary>
    public int Level { get; }

    /// <summary>The boxes of sources and targets together, from the coarse level up.</summary>
    public Octree All { get; }

    /// <summary>Each patch's coarse boxes.</summary>
    public BoxShare[] Shares { get; }

    public BoxIndex[] Sources => field ??= Boxes(box => box.HasSources);

    public BoxIndex[] Targets => field ??= Boxes(box => box.HasTargets);

    /// <summary>All patches call this, each with the leaves of its own sources and targets.</summary>
    public static async Task<LeafOwners> CreateAsync(BoxIndex[] sources, BoxIndex[] targets, Collectives patches)
    {
        List<CoarseBox[]> levels = await WorkerPool.RunAsync(() => Levels(sources, targets));
        int[][] counts = await patches.GatherListsAsync([.. levels.Select(boxes => boxes.Length)]);
        int level = Enumerable
            .Range(0, levels.Count)
            .First(number => counts.Sum(own => (long)own[number]) <= BoxesPerPatch * patches.Size);
        CoarseBox[] all = Merged(await patches.ConcatenateAsync(levels[level]));
        return new(patches, level, [.. all.OrderBy(box => box.Index.MortonKey)]);
    }

    /// <summary>Sends points to the owners of their leaves. They arrive in the order of the patches.</summary>
    /// <returns>
    /// The points that this patch gets, and the way for their values. There is none on a single patch.
    /// </returns>
    public async Task<(SortedPoints Points, Halo? Route)> DeliverAsync(BoxedPoints own)
    {
        if (patches.Size == 1)
        {
            return (await WorkerPool.RunAsync(() => new SortedPoints(own)), null);
        }

        int[][] places = await WorkerPool.RunAsync(() => ByOwner(own.Leaves));
        int[][] counts = await patches.GatherListsAsync(Array.ConvertAll(places, list => list.Length));
        Range[] runs = Indexing.Consecutive(counts.Select(list => list[patches.Rank]));
        HaloLink[] sends = Halo.Links(places),
            receives = Halo.Links(runs.Select(run => run.Indices()));
        var (points, once) = (new BoxedPoints(runs[^1].End.Value), new Halo(patches, sends, receives));
        await once.SendAsync(own.Positions, points.Positions);
        await once.SendAsync(own.Normals, points.Normals);
        await once.SendAsync(own.Leaves, points.Leaves);
        return (await WorkerPool.RunAsync(() => new SortedPoints(points)), new(patches, sends, receives));
    }

    /// <summary>
    /// This patch's leaves of the sources, and those whose coarse boxes are adjacent to its targets'.
    /// </summary>
    /// <param name="own">The former.</param>
    /// <param name="gap">The <see cref="BoxGrid.Gap"/>; none if all leaves are needed.</param>
    public async Task<BoxIndex[]> WithNeighboursAsync(OctreeLevel own, int? gap)
    {
        if (Level == 0)
        {
            return own.Boxes;
        }

        var above = OctreeLevel.Of(own.Count, leaf => own.Boxes[leaf].Ancestor(Level));
        BoxRange? around = own.Count == 0 ? null : BoxRange.Of(above.Boxes);
        BoxIndex[][] toEach = await WorkerPool.RunAsync(() => Shares.Select(For).ToArray());
        return Indexing.Concatenated<BoxIndex>([.. await patches.AllToAllAsync(toEach)]);

        BoxIndex[] For(BoxShare share, int rank)
        {
            BoxIndex[] targets =
            [
                .. from box in coarse[All[Level].Within(share)]
                where box.HasTargets && around?.StepsTo(new(box.Index, box.Index)) <= gap
                select box.Index,
            ];
            return rank == patches.Rank || gap is null
                ? own.Boxes
                :
                [
                    .. from box in above.Boxes.Index()
                    where Array.Exists(targets, target => target.StepsTo(box.Item) <= gap)
                    from leaf in own.Boxes[above.Children(box.Index)]
                    select leaf,
                ];
        }
    }

    /// <summary>The boxes of some points on every level that a grid can have.</summary>
    private static List<CoarseBox[]> Levels(BoxIndex[] sources, BoxIndex[] targets)
    {
        List<CoarseBox[]> levels =
        [
            Merged([
                .. Leaves(sources, true, sources == targets),
                .. sources == targets ? [] : Leaves(targets, false, true),
            ]),
        ];
        while (levels.Count <= int.Log2(BoxGrid.MostLeavesAcross) + 1)
        {
            levels.Add(Merged(levels[^1].Select(box => box with { Index = box.Index.Parent })));
        }

        return levels;

        static IEnumerable<CoarseBox> Leaves(BoxIndex[] points, bool areSources, bool areTargets) =>
            points
                .CountBy(leaf => leaf)
                .Select(leaf => new CoarseBox(leaf.Key, LeafCost + leaf.Value, areSources, areTargets));
    }

    private static CoarseBox[] Merged(IEnumerable<CoarseBox> boxes)
    {
        Dictionary<BoxIndex, CoarseBox> merged = [];
        foreach (var box in boxes)
        {
            ref var sum = ref CollectionsMarshal.GetValueRefOrAddDefault(merged, box.Index, out _);
            sum = new(
                box.Index,
                sum.Cost + box.Cost,
                sum.HasSources || box.HasSources,
                sum.HasTargets || box.HasTargets
            );
        }

        return [.. merged.Values];
    }

    private BoxIndex[] Boxes(Func<CoarseBox, bool> counts) => [.. coarse.Where(counts).Select(box => box.Index)];

    private int[][] ByOwner(BoxIndex[] leaves)
    {
        long[] ends = Array.ConvertAll(Shares, share => share.To);
        var owners = new Preimages(
            Array.ConvertAll(leaves, leaf => Indexing.CountUpTo<long>(ends, leaf.Ancestor(Level).MortonKey)),
            ends.Length
        );
        return [.. ends.Select((_, rank) => owners[rank].ToArray())];
    }

    private readonly record struct CoarseBox(BoxIndex Index, double Cost, bool HasSources, bool HasTargets);
}
