using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Summation.Multipole;

/// <summary>The sources or the targets of a sum, after they have been sent to the owners of their leaves.</summary>
/// <param name="Points">Those in this patch's leaves.</param>
/// <param name="Route">From the points that each patch gave to those that it got; none on a single patch.</param>
/// <param name="Tree">The boxes that this patch knows of.</param>
internal sealed record OwnedPoints(SortedPoints Points, Halo? Route, Octree Tree)
{
    /// <summary>The leaves of all patches.</summary>
    public required BoxCounts Counts { get; init; }

    /// <summary>All patches call this.</summary>
    /// <param name="given">This patch's points.</param>
    /// <param name="owners">The owners of the leaves.</param>
    /// <param name="coarse">The coarse boxes that hold such points.</param>
    /// <param name="patches">The patches.</param>
    public static async Task<OwnedPoints> CreateAsync(
        BoxedPoints given,
        LeafOwners owners,
        BoxIndex[] coarse,
        Collectives patches
    )
    {
        var (points, route) = await owners.DeliverAsync(given);
        BoxIndex[] leaves = points.Leaves.Boxes;
        var tree = new Octree(leaves, coarse, owners.Level);
        int[] own = await WorkerPool.RunAsync(() =>
            Enumerable.Range(0, owners.Level + 1).Select(level => tree[level].Count).ToArray()
        );
        int[][] counts = await patches.GatherListsAsync(own);
        BoxIndex[] corners = await patches.ConcatenateAsync<BoxIndex>(
            leaves is [_, ..] && BoxRange.Of(leaves) is var range ? [range.Low, range.High] : []
        );
        return new(points, route, tree)
        {
            Counts = new(
                level => level < owners.Level ? counts.Sum(list => list[level]) : tree[level].Count,
                BoxRange.Of(corners)
            ),
        };
    }
}

/// <summary>All that the choice of a tree's height needs to know of some points.</summary>
/// <param name="On">The number of their boxes on a level.</param>
/// <param name="Leaves">The range of their leaves.</param>
internal sealed record BoxCounts(Func<int, int> On, BoxRange Leaves);
