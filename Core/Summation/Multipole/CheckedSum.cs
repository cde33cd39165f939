using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Summation.Multipole;

/// <summary>Takes the means of a field against one cell's functions, on a worker thread.</summary>
internal delegate void CellMeans(int cell, ReadOnlySpan<Complex> means, int worker);

/// <summary>
/// The plane-wave sum from the coefficients of a basis to the means on some cells. Its first sum is checked against
/// direct ones.
/// </summary>
internal sealed class CheckedSum
{
    private readonly DirectCheck check;
    private readonly CellShare share;
    private readonly IFarSum sum;
    private readonly ValueAndSlope[] strengths,
        fields;

    private CheckedSum(NearPairs near, DirectCheck check, CellShare share, IFarSum sum)
    {
        (Near, this.check, this.share, this.sum) = (near, check, share, sum);
        strengths = new ValueAndSlope[near.Columns.Points.Count];
        fields = near.IsSymmetric ? strengths : new ValueAndSlope[near.Rows.Points.Count];
    }

    /// <summary>What the sum leaves to others.</summary>
    public NearPairs Near { get; }

    /// <summary>This patch's patterns, tables and points.</summary>
    public long Bytes { get; private init; }

    /// <summary>All patches of the plan call this.</summary>
    /// <param name="near">The cells' points.</param>
    /// <param name="plan">How to sum.</param>
    /// <param name="divide">Gives this patch's share, from the tree of all sources.</param>
    /// <param name="arena">Holds the patterns.</param>
    /// <param name="cancellation">Cancels the work.</param>
    public static async Task<CheckedSum> CreateAsync(
        NearPairs near,
        FarSum plan,
        Func<Octree, CellShare> divide,
        Arena arena,
        CancellationToken cancellation
    )
    {
        var check = new DirectCheck(near.Columns.Points, near.Rows.Points, near.Boxes, near.Wavenumber);
        var (share, tree) = await PlanAsync(near, plan, divide, check.Samples, cancellation);
        return new(near, check, share, await plan.CreateAsync(tree, arena))
        {
            Bytes = plan.Bytes(tree) + near.Columns.Bytes,
        };
    }

    /// <summary>The <see cref="Bytes"/> of a symmetric matrix on one patch.</summary>
    public static async Task<long> PredictBytesAsync(NearPairs near, FarSum plan, CancellationToken cancellation)
    {
        var (_, tree) = await PlanAsync(
            near,
            plan,
            all => CellShare.OfLeaves(near.Rows, all, Part.Whole),
            [],
            cancellation
        );
        return plan.Bytes(tree) + near.Columns.Bytes;
    }

    /// <summary>
    /// The same as <see cref="SumAsync(Complex[], CancellationToken)"/>, and returns the relative error. Every patch
    /// has the sampled points among its targets, so all get the same number.
    /// </summary>
    public async Task<double> SumAndCheckAsync(Complex[] coefficients, CancellationToken cancellation)
    {
        var all = Near.IsSymmetric ? new ValueAndSlope[strengths.Length] : strengths;
        await SumAsync(coefficients, (0..Near.Columns.Cells.Length).Indices(), all, cancellation);
        return await check.ErrorAsync(all, Array.ConvertAll(check.Samples, point => fields[point]), cancellation);
    }

    /// <summary>Computes the field at the points of this patch's rows.</summary>
    public Task SumAsync(Complex[] coefficients, CancellationToken cancellation) =>
        SumAsync(coefficients, share.Sources, strengths, cancellation);

    /// <summary>Hands out the means of the last field on each of this patch's rows.</summary>
    public Task MeansAsync(CellMeans use, CancellationToken cancellation) =>
        WorkerPool.ForBatchesAsync(
            share.Targets.Length,
            (place, worker) =>
            {
                Span<Complex> means = stackalloc Complex[Near.Rows.Functions.Count];
                Near.Rows.Means(share.Targets[place], fields, means);
                ComplexVectors.Scale(means, Near.Sign);
                use(share.Targets[place], means, worker);
            },
            cancellation
        );

    private static async Task<(CellShare Share, MultipoleTree Tree)> PlanAsync(
        NearPairs near,
        FarSum plan,
        Func<Octree, CellShare> divide,
        int[] samples,
        CancellationToken cancellation
    )
    {
        var (share, sources, all, own) = await WorkerPool.RunAsync(Sort);
        return (share, await plan.PlanAsync(sources, share.Leaves, all, own, cancellation));

        (CellShare, Octree, Octree, Octree) Sort()
        {
            var sources = new Octree(near.Columns.Points);
            var (share, all) = (divide(sources), near.IsSymmetric ? sources : new(near.Rows.Points));
            int[] Own() =>
                Indexing.SortedSet([
                    .. share.Targets.SelectMany(cell => near.Rows.PointsOf(cell).Indices()),
                    .. samples,
                ]);
            return (
                share,
                sources,
                all,
                share.Targets.Length == near.Rows.Cells.Length ? all : new(near.Rows.Points, Own())
            );
        }
    }

    private async Task SumAsync(
        Complex[] coefficients,
        int[] cells,
        ValueAndSlope[] atSources,
        CancellationToken cancellation
    )
    {
        await WorkerPool.ForBatchesAsync(
            cells.Length,
            (place, _) => Near.Columns.Spread(cells[place], coefficients, atSources),
            cancellation
        );
        await sum.RunAsync(atSources, fields, cancellation);
    }
}
