using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Summation.Multipole;

/// <summary>Takes the means of a field against one cell's functions, on a worker thread.</summary>
internal delegate void CellMeans(int cell, ReadOnlySpan<Complex> means, int worker);

/// <summary>
/// The plane-wave sum from the coefficients of a basis to the means on some cells. Each patch gives a run of the
/// columns' cells, and a run of the rows'. All patches call each method that sums.
/// </summary>
internal sealed class CheckedSum
{
    private readonly Range columns,
        rows;
    private readonly bool sharesPoints;
    private readonly FarSum plan;
    private readonly IFarSum sum;
    private readonly ValueAndSlope[] strengths,
        fields;

    private CheckedSum(NearPairs near, (Range Rows, Range Columns) cells, bool sharesPoints, FarSum plan, IFarSum sum)
    {
        (Near, (rows, columns), this.sharesPoints, this.plan, this.sum) = (near, cells, sharesPoints, plan, sum);
        strengths = new ValueAndSlope[near.Columns.PointsOf(columns).Length];
        fields = sharesPoints ? strengths : new ValueAndSlope[near.Rows.PointsOf(rows).Length];
    }

    /// <summary>What the sum leaves to others.</summary>
    public NearPairs Near { get; }

    /// <summary>This patch's patterns, tables and points.</summary>
    public long Bytes { get; private init; }

    /// <param name="near">The cells' points.</param>
    /// <param name="cells">This patch's cells.</param>
    /// <param name="sharesPoints">Whether the rows are the columns, on every patch.</param>
    /// <param name="plan">How to sum.</param>
    /// <param name="arena">Holds the patterns.</param>
    public static async Task<CheckedSum> CreateAsync(
        NearPairs near,
        (Range Rows, Range Columns) cells,
        bool sharesPoints,
        FarSum plan,
        Arena arena
    )
    {
        var (sources, targets) = Points(near, cells.Rows, cells.Columns, sharesPoints);
        var tree = await plan.PlanAsync(sources, targets);
        Garbage.CollectIfLarge();
        return new(near, cells, sharesPoints, plan, await plan.CreateAsync(tree, arena))
        {
            Bytes = plan.Bytes(tree) + (CellPoints.BytesPerPoint * sources.Count),
        };
    }

    /// <summary>The same as <see cref="SumAsync"/>, and returns the relative error against direct sums.</summary>
    public async Task<double> SumAndCheckAsync(Complex[] coefficients)
    {
        await SpreadAsync(coefficients);
        ValueAndSlope[] kept = sharesPoints ? [.. strengths] : strengths;
        await sum.RunAsync(kept, fields);
        var (sources, targets) = Points(Near, rows, columns, sharesPoints);
        return await new DirectCheck(sources, targets, plan).ErrorAsync(kept, fields);
    }

    /// <summary>Computes the field at the points of this patch's rows.</summary>
    public async Task SumAsync(Complex[] coefficients, Backlog? backlog = null)
    {
        await SpreadAsync(coefficients);
        await sum.RunAsync(strengths, fields, backlog);
    }

    /// <summary>Hands out the means of the last field on each of this patch's rows.</summary>
    public Task MeansAsync(CellMeans use) =>
        WorkerPool.ForBatchesAsync(
            rows.Length,
            (place, worker) =>
            {
                int cell = rows.Start.Value + place;
                Span<Complex> means = stackalloc Complex[Near.Rows.Functions.Count];
                Near.Rows.Means(cell, fields.AsSpan(Near.Rows.PointsOf(rows.Start..cell).Length), means);
                ComplexVectors.Scale(means, Near.Sign);
                use(cell, means, worker);
            },
            plan.Patches.Cancellation
        );

    private static (BoxedPoints Sources, BoxedPoints Targets) Points(
        NearPairs near,
        Range rows,
        Range columns,
        bool sharesPoints
    )
    {
        var sources = near.Columns.Points.Within(near.Columns.PointsOf(columns));
        return (sources, sharesPoints ? sources : near.Rows.Points.Within(near.Rows.PointsOf(rows)));
    }

    private Task SpreadAsync(Complex[] coefficients) =>
        WorkerPool.ForBatchesAsync(
            columns.Length,
            (place, _) =>
            {
                int cell = columns.Start.Value + place;
                Near.Columns.Spread(
                    cell,
                    coefficients,
                    strengths.AsSpan(Near.Columns.PointsOf(columns.Start..cell).Length)
                );
            },
            plan.Patches.Cancellation
        );
}
