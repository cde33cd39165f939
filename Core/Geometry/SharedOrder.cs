using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Geometry;

/// <summary>
/// The <see cref="SpatialOrder"/> of points that no patch has all of. The patches make the first cuts together, with a
/// sample sort before each. Then each orders some of the clusters between those cuts by itself.
/// </summary>
internal sealed class SharedOrder
{
    /// <summary>Clusters are cut together until there are so many to a patch, or they have so few points.</summary>
    private const int ClustersPerPatch = 2,
        FewPoints = 1024;

    private const int SamplesPerPatch = 32;

    private readonly Collectives patches;
    private readonly int count;
    private Item[] items;

    /// <summary>The places in the order that the clusters so far will take.</summary>
    private Range[] clusters;

    private SharedOrder(Point3[] points, int first, int count, Collectives patches) =>
        (this.patches, this.count, clusters, items) = (
            patches,
            count,
            [0..count],
            [.. points.Select((point, index) => new Item(0, 0, first + index, point))]
        );

    /// <summary>
    /// This patch's part of the order, as whole <see cref="SpatialOrder.Runs"/>. All patches call this.
    /// </summary>
    /// <param name="points">This patch's points.</param>
    /// <param name="first">The number of the first of them.</param>
    /// <param name="count">The number of all points.</param>
    /// <param name="longestRun">The most points in a run.</param>
    /// <param name="patches">The patches.</param>
    public static async Task<(int[] Points, int[] RunLengths)> OfAsync(
        Point3[] points,
        int first,
        int count,
        int longestRun,
        Collectives patches
    )
    {
        var order = new SharedOrder(points, first, count, patches);
        int longest = patches.Size == 1 ? count : Math.Max(FewPoints, count / (ClustersPerPatch * patches.Size));
        while (order.clusters.Any(cluster => cluster.Length > Math.Max(longest, longestRun)))
        {
            await order.SortAsync();
            await order.CutAsync(Math.Max(longest, longestRun));
        }

        var runs = await order.OwnRunsAsync(longestRun);
        var numbers = await patches.AllToAllAsync(
            runs.SelectMany(run => run.Points, (run, point) => (run.Owner, Point: point)),
            one => one.Owner
        );
        var lengths = await patches.AllToAllAsync(runs.Select(run => (run.Owner, run.Points.Length)), one => one.Owner);
        return (
            [.. numbers.SelectMany(list => list, (_, one) => one.Point)],
            [.. lengths.SelectMany(list => list, (_, one) => one.Length)]
        );
    }

    /// <summary>Sorts each cluster along its longest side. The patches then hold consecutive items.</summary>
    private async Task SortAsync()
    {
        var sets = await SetsAsync(PointsByCluster());
        int[] axes =
        [
            .. clusters.Select((_, cluster) => PointSet.Union(sets.Select(own => own[cluster])).Box.LongestAxis),
        ];
        items = Array.ConvertAll(items, item => item with { Key = item.Point[axes[item.Cluster]] });
        Array.Sort(items);

        // Each patch samples at other ranks, since all may hold the same mixture.
        int step = Math.Max(1, count / (SamplesPerPatch * patches.Size));
        Item[] samples = await patches.ConcatenateAsync<Item>([
            .. items.Where((_, index) => index % step == step * (long)patches.Rank / patches.Size),
        ]);
        Array.Sort(samples);
        await SendAsync(item =>
            (int)((long)Indexing.CountUpTo<Item>(samples, item) * patches.Size / (samples.Length + 1))
        );
    }

    private async Task CutAsync(int longest)
    {
        Point3[][] points = PointsByCluster();
        var sets = await SetsAsync(points);
        PointSet[] before = [.. clusters.Select((_, cluster) => Of(cluster, sets[..patches.Rank]))];
        var offers = await patches.GatherListsAsync<SpatialCut>([
            .. points.Select(
                (own, cluster) =>
                    SpatialCut.Best(
                        own,
                        (0..own.Length).Indices(),
                        before[cluster],
                        Of(cluster, sets[(patches.Rank + 1)..]),
                        isTied: null,
                        new double[(own.Length / Lanes.Packet) + 1]
                    )
            ),
        ]);

        int next = items is [var first, ..] ? clusters[first.Cluster].Start.Value + before[first.Cluster].Count : 0;
        clusters = [.. clusters.SelectMany(Parts)];
        int[] starts = Array.ConvertAll(clusters, cluster => cluster.Start.Value);
        items =
        [
            .. items.Select((item, index) => item with { Cluster = Indexing.CountUpTo<int>(starts, next + index) - 1 }),
        ];

        static PointSet Of(int cluster, PointSet[][] some) => PointSet.Union(some.Select(own => own[cluster]));

        IEnumerable<Range> Parts(Range whole, int cluster) =>
            whole.Length > longest
            && whole.Start.Value + offers.Select(own => own[cluster]).MinBy(cut => cut.Cost).Place is var place
                ? [whole.Start..place, place..whole.End]
                : [whole];
    }

    /// <summary>Gives each cluster to one patch, which orders it and cuts it into runs.</summary>
    private async Task<List<(int Owner, int[] Points)>> OwnRunsAsync(int longestRun)
    {
        int[] owners = Array.ConvertAll(clusters, cluster => Part.Holding(patches.Parts, cluster, count));
        items = Array.ConvertAll(items, item => item with { Key = 0 });
        await SendAsync(item => owners[item.Cluster]);
        List<(int, int[])> runs = [];
        foreach (var own in items.GroupBy(item => item.Cluster).Select(cluster => cluster.ToArray()))
        {
            var order = new SpatialOrder(Array.ConvertAll(own, item => item.Point));
            int start = clusters[own[0].Cluster].Start.Value;
            runs.AddRange(
                from run in order.Runs(longestRun)
                select (
                    Part.Holding(patches.Parts, (start + run.Start.Value)..(start + run.End.Value), count),
                    Array.ConvertAll(order.Items[run], index => own[index].Number)
                )
            );
        }

        return runs;
    }

    private async Task SendAsync(Func<Item, int> rankOf)
    {
        if (patches.Size > 1)
        {
            items = [.. (await patches.AllToAllAsync(items, rankOf)).SelectMany(list => list)];
            Array.Sort(items);
        }
    }

    private Point3[][] PointsByCluster()
    {
        var byCluster = items.ToLookup(item => item.Cluster, item => item.Point);
        return [.. clusters.Select((_, cluster) => byCluster[cluster].ToArray())];
    }

    /// <summary>For each patch, what it holds of each cluster.</summary>
    private Task<PointSet[][]> SetsAsync(Point3[][] points) =>
        patches.GatherListsAsync(Array.ConvertAll(points, PointSet.Of));

    /// <summary>A point. Its key is its coordinate along the axis that its cluster is sorted by.</summary>
    private readonly record struct Item(int Cluster, double Key, int Number, Point3 Point) : IComparable<Item>
    {
        public int CompareTo(Item other) =>
            Cluster != other.Cluster ? Cluster.CompareTo(other.Cluster)
            : Key != other.Key ? Key.CompareTo(other.Key)
            : Number.CompareTo(other.Number);
    }
}
