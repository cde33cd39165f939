using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Problems;
using AbemCluster.Summation;
using AbemCluster.Summation.Multipole;

namespace AbemCluster.Division;

/// <summary>How near an element must come to another to interact with it directly.</summary>
/// <param name="Distance">The most along each axis.</param>
/// <param name="Radii">Or the most in radii of the larger element.</param>
internal readonly record struct NearZone(double Distance, double Radii)
{
    public static NearZone Touching => default;

    /// <summary>The zone of some multipole sums on a problem's mesh.</summary>
    public static NearZone Of(ScatteringProblem problem, params Accuracy[] sums) =>
        new(
            sums.Max(accuracy =>
                new MultipoleSummation(accuracy, accuracy.Compression ?? 0).NearDistance(problem.Wavenumber)
            ),
            CellPoints.LongestReachAt(problem.Degree)
        );

    public Box Around(Extent extent) => extent.Box.Widened(Math.Max(Distance, Radii * extent.Radius));

    public bool Joins(Extent a, Extent b) =>
        a.Box.Widened(Distance).DistanceTo(b.Box) == 0
        || a.Box.DistanceTo(b.Box) <= Radii * Math.Max(a.Radius, b.Radius);
}

/// <summary>Finds the cells of a list that lie near to some places.</summary>
internal sealed class HaloSearch
{
    private readonly Extent[] cells;
    private readonly NearZone zone;
    private readonly BoxTree tree;

    /// <param name="cells">At least one.</param>
    /// <param name="zone">What counts as near.</param>
    public HaloSearch(Extent[] cells, NearZone zone)
    {
        (this.cells, this.zone) = (cells, zone);
        Bounds = cells.Select(Reach).Aggregate((a, b) => a.Union(b));
        tree = new(cells.Length, cell => Reach(cells[cell]), Bounds);

        Box Reach(Extent cell) => cell.Box.Widened(zone.Radii * cell.Radius);
    }

    /// <summary>No place is near to a cell unless its zone meets this box.</summary>
    public Box Bounds { get; }

    /// <summary>The places of those cells in the list, in increasing order.</summary>
    public int[] Near(IEnumerable<Extent> places)
    {
        var (isNear, found) = (new bool[cells.Length], new List<int>());
        foreach (var place in places)
        {
            foreach (int cell in tree.Find(zone.Around(place), found))
            {
                isNear[cell] = isNear[cell] || zone.Joins(place, cells[cell]);
            }
        }

        return [.. Enumerable.Range(0, cells.Length).Where(cell => isNear[cell])];
    }

    /// <summary>
    /// All patches call this, each with its own cells. Each gets the others' cells near to its places.
    /// </summary>
    public static async Task<(int Number, Extent Extent)[]> NearAsync(
        Extent[] own,
        Partition partition,
        Extent[] places,
        NearZone zone
    )
    {
        var (patches, search) = (partition.Patches, await WorkerPool.RunAsync(() => new HaloSearch(own, zone)));
        Box[] bounds = await patches.AllGatherAsync(search.Bounds);
        Extent[][] asked = await patches.AllToAllAsync(
            await WorkerPool.RunAsync(() => bounds.Select(Meeting).ToArray())
        );
        var found = await patches.AllToAllAsync(await WorkerPool.RunAsync(() => Array.ConvertAll(asked, Found)));
        return [.. found.SelectMany(cells => cells)];

        Extent[] Meeting(Box box, int rank) =>
            rank == patches.Rank ? [] : [.. places.Where(place => zone.Around(place).DistanceTo(box) == 0).Distinct()];

        (int, Extent)[] Found(Extent[] others) =>
            others is []
                ? []
                : Array.ConvertAll(search.Near(others), cell => (partition.Slice.Start.Value + cell, own[cell]));
    }
}
