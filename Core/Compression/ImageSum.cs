using System.Numerics;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Operators;

namespace AbemCluster.Compression;

/// <summary>
/// Applies an operator once, to some densities and for a run of tests. Far blocks are approximated, used and dropped.
/// Each value is summed in an order that the block tree fixes, so it does not depend on the run or on the threads.
/// </summary>
internal sealed class ImageSum : IPrecisionFactory<Func<Action<ClusterPair>>>
{
    private const int DenseBatch = 64;

    private readonly IOperatorImage image;
    private readonly Complex[][] coefficients;
    private readonly Range tests;
    private readonly Complex[,,] values;
    private readonly Lazy<FarOperator> far;
    private readonly double tolerance;

    private ImageSum(IOperatorImage image, Complex[][] densities, Range tests, double tolerance)
    {
        (this.image, this.tests, this.tolerance, far) = (image, tests, tolerance, new(image.CreateFar));
        coefficients = Array.ConvertAll(densities, image.Space.ToCoefficients);
        values = new Complex[tests.Length, densities.Length, image.FunctionsPerTest];
    }

    /// <summary>
    /// values[test less the first, density, function of the test], given each density's nodal values.
    /// </summary>
    public static async Task<Complex[,,]> OfAsync(
        IOperatorImage image,
        Complex[][] densities,
        Range tests,
        Accuracy accuracy,
        CancellationToken cancellation
    )
    {
        var sum = await WorkerPool
            .RunAsync(() => new ImageSum(image, densities, tests, accuracy.Compression ?? 0))
            .ConfigureAwait(false);
        if (tests.Length > 0 && image.Space.Count > 0)
        {
            await (
                accuracy.Compression is null
                    ? sum.AddAllAsync(cancellation)
                    : sum.AddBlocksAsync(accuracy, cancellation)
            ).ConfigureAwait(false);
        }

        return sum.values;
    }

    public Func<Action<ClusterPair>> Create<TLanes, T>()
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T> =>
        () => new FarImage<TLanes, T>(far.Value, tolerance, coefficients, tests, values).Add;

    private async Task AddAllAsync(CancellationToken cancellation)
    {
        var sources = await WorkerPool.RunAsync(() => SourcesOf([0..image.Space.Count])).ConfigureAwait(false);
        Range[] batches = [.. tests.Pieces(DenseBatch)];
        await WorkerPool
            .ForAsync(
                batches.Length,
                image.CreateWorker,
                (batch, apply) => Store(batches[batch], apply(batches[batch], sources)),
                cancellation
            )
            .ConfigureAwait(false);
    }

    private async Task AddBlocksAsync(Accuracy accuracy, CancellationToken cancellation)
    {
        var (near, rounds) = await WorkerPool.RunAsync(Plan).ConfigureAwait(false);
        await WorkerPool
            .ForAsync(
                near.Length,
                image.CreateWorker,
                (leaf, apply) => Store(near[leaf].Rows, apply(near[leaf].Rows, SourcesOf(near[leaf].Columns))),
                cancellation
            )
            .ConfigureAwait(false);

        var createWorker = Precision.Create(accuracy, this);
        var workers = new Action<ClusterPair>?[WorkerPool.Size];
        foreach (var rows in rounds)
        {
            await WorkerPool
                .ForAsync(
                    rows.Length,
                    (row, worker) => Array.ForEach(rows[row], workers[worker] ??= createWorker()),
                    cancellation
                )
                .ConfigureAwait(false);
        }
    }

    /// <summary>Clusters of one depth are disjoint, so a round's lists of blocks can be added at once.</summary>
    private ((Range Rows, Range[] Columns)[] Near, ClusterPair[][][] Rounds) Plan()
    {
        var tree = new BlockTree(far.Value, tests);
        var blocksOf = tree.Far.ToLookup(block => block.Row);
        List<ClusterPair[][]> rounds = [];
        for (Cluster[] rows = [far.Value.Rows.Tree]; rows.Length > 0; rows = [.. rows.SelectMany(row => row.Sons)])
        {
            rounds.Add([.. rows.Where(blocksOf.Contains).Select(row => blocksOf[row].ToArray())]);
        }

        return ([.. tree.NearRuns], [.. rounds]);
    }

    private Sources[] SourcesOf(Range[] unknowns) =>
        Array.ConvertAll(image.Parts, part => new Sources(new(part, unknowns), coefficients));

    /// <summary>Keeps those of a leaf's values that are wanted.</summary>
    private void Store(Range rows, Complex[,,] part)
    {
        int first = Math.Max(rows.Start.Value, tests.Start.Value),
            end = Math.Min(rows.End.Value, tests.End.Value),
            perTest = values.GetLength(1) * values.GetLength(2);
        Array.Copy(
            part,
            (first - rows.Start.Value) * perTest,
            values,
            (first - tests.Start.Value) * perTest,
            (end - first) * perTest
        );
    }
}
