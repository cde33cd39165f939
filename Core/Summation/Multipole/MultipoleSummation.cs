using System.Numerics;
using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Summation.Hierarchical;
using AbemCluster.Summation.Points;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// Sums by plane waves between leaves that lie apart, and stores only the <see cref="NearPairs"/>. Where that method
/// does not apply, as in a wave that is long for the body, all is left to the hierarchical matrix.
/// </summary>
/// <param name="accuracy">The accuracy of the entries.</param>
/// <param name="tolerance">The relative error of the plane-wave sum, and of a block of low rank.</param>
internal sealed class MultipoleSummation(Accuracy accuracy, double tolerance) : ISummation
{
    /// <summary>The cells of a near block have about so many functions together.</summary>
    private const int FunctionsPerBlock = 1024;

    /// <summary>One near block in so many is assembled to predict the size of all.</summary>
    private const int SampleStride = 128,
        FewestSamples = 8;

    /// <summary>Near entries are rounded to 16 bits if both tolerances are at least this.</summary>
    private const double TightestPacked = 1e-4;

    private readonly HierarchicalSummation hierarchical = new(accuracy, tolerance);
    private readonly FarBlocks lowRank = new(accuracy, tolerance);

    /// <summary>Tried in turn until one passes its check.</summary>
    private IEnumerable<MultipoleSettings> Attempts => MultipoleSettings.For(tolerance).Take(3);

    public async Task<IBlocks[]> BlocksOfAsync(
        ISymmetricMatrix matrix,
        Partition partition,
        Arena arena,
        CancellationToken cancellation
    )
    {
        var (far, part) = (await WorkerPool.RunAsync(() => matrix.CreateFar(accuracy.Quadrature)), partition.Part);
        var random = new Random(1);
        Complex[] operand =
        [
            .. Enumerable
                .Range(0, matrix.Space.Count)
                .Select(_ => new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5)),
        ];
        var sum = await FirstToPassAsync(
            far,
            operand,
            (near, plan) =>
                CheckedSum.CreateAsync(
                    near,
                    plan with
                    {
                        Patches = partition.Collectives,
                        KeepsTables = true,
                    },
                    tree => CellShare.OfLeaves(near.Rows, tree, part),
                    arena,
                    cancellation
                ),
            cancellation
        );
        return sum is null
            ? await hierarchical.BlocksOfAsync(matrix, partition, arena, cancellation)
            : await WorkerPool.RunAsync(Blocks);

        IBlocks[] Blocks()
        {
            var (tree, sums) = (Divide(far, sum.Near, 0..matrix.Space.Count), new ThreadSums(matrix.Space.Count));
            var layout = Layout(matrix, sum.Near, tree, runs => part.Of(runs, run => run.Length));
            IBlocks[] own =
            [
                Precision.Create(accuracy, new NearFactory(layout, sums, arena)),
                new PlaneWaveBlocks(sum, sums),
            ];
            return tree.Far.Count == 0 ? own : [.. own, lowRank.BlocksOf(tree, part, arena)];
        }
    }

    /// <summary>The size of the near blocks comes from an even sample of them.</summary>
    public async Task<double> PredictBytesAsync(ISymmetricMatrix matrix, CancellationToken cancellation)
    {
        var far = await WorkerPool.RunAsync(() => matrix.CreateFar(accuracy.Quadrature));
        if (
            Attempts.FirstOrDefault() is not { } settings
            || await PlaceAsync(far, settings, cancellation) is not { } near
        )
        {
            return await hierarchical.PredictBytesAsync(matrix, cancellation);
        }

        var tree = await WorkerPool.RunAsync(() => Divide(far, near, 0..matrix.Space.Count));
        var layout = await WorkerPool.RunAsync(() => Layout(matrix, near, tree, Sample));
        using var arena = new Arena();
        var blocks = Precision.Create(accuracy, new NearFactory(layout, new(0), arena));
        await blocks.AssembleAsync(cancellation);
        return ((double)blocks.Bytes * near.Rows.Cells.Length / layout.Own.Sum(run => run.Length))
            + await CheckedSum.PredictBytesAsync(
                near,
                Plan(near, settings, isFirst: true) with
                {
                    KeepsTables = true,
                },
                cancellation
            )
            + await lowRank.PredictBytesAsync(tree, cancellation);

        static Range[] Sample(Range[] runs) =>
            Indexing.EvenSample(runs, Math.Max(FewestSamples, runs.Length / SampleStride));
    }

    public async Task AddAsync(UnstoredProduct product, CancellationToken cancellation)
    {
        var far = await WorkerPool.RunAsync(product.Matrix.CreateFar);
        if (await AddPlaneWavesAsync(far, product, cancellation) is not { } near)
        {
            await hierarchical.AddAsync(product, cancellation);
            return;
        }

        var tree = await WorkerPool.RunAsync(() => Divide(far, near, product.Tests));
        var strips = await WorkerPool.RunAsync(() => tree.NearRuns.ToArray());
        var rows = new NearRows(near, product.Matrix.Space.Mesh, product.Matrix.CreatePairTerms, accuracy);
        await WorkerPool.ForAsync(
            strips.Length,
            () => new UnstoredNearBlocks(rows, product),
            (leaf, blocks) => blocks.Add(strips[leaf].Rows, strips[leaf].Columns),
            cancellation
        );
        await lowRank.AddAsync(tree, product, cancellation);
    }

    private static BlockTree Divide(FarOperator far, NearPairs near, Range rows) => new(far.Within(near), rows);

    /// <summary>Compact runs of cells, each of which makes one near block.</summary>
    private static Range[] RunsOf(ISymmetricMatrix matrix, NearPairs near)
    {
        var (order, most) = (matrix.Space.Mesh.Order, FunctionsPerBlock / near.Rows.Functions.Count);
        return [.. Cut(0..near.Rows.Cells.Length)];

        IEnumerable<Range> Cut(Range run) =>
            run.Length > most && order.Cut(run) is var cut ? Cut(run.Start..cut).Concat(Cut(cut..run.End)) : [run];
    }

    /// <summary>Returns what is left to add; null if the method does not apply.</summary>
    private async Task<NearPairs?> AddPlaneWavesAsync(
        FarOperator far,
        UnstoredProduct product,
        CancellationToken cancellation
    )
    {
        using var arena = new Arena();
        var sum = await FirstToPassAsync(
            far,
            product.Operands[0],
            (near, plan) =>
            {
                arena.Reset();
                return CheckedSum.CreateAsync(
                    near,
                    plan with
                    {
                        KeepsTables = product.Operands.Length > 1,
                    },
                    tree => CellShare.OfRows(near.Columns, tree, product.Tests),
                    arena,
                    cancellation
                );
            },
            cancellation
        );
        for (int operand = 0; operand < product.Operands.Length && sum is not null; operand++)
        {
            if (operand > 0)
            {
                await sum.SumAsync(product.Operands[operand], cancellation);
            }

            await sum.MeansAsync(
                (cell, means, _) => UnstoredNearBlocks.AddMeans(product, sum.Near.Rows.Functions, operand, cell, means),
                cancellation
            );
        }

        return sum?.Near;
    }

    /// <summary>The cheapest sum that meets the tolerance on an operand. Null if there is none.</summary>
    private async Task<CheckedSum?> FirstToPassAsync(
        FarOperator far,
        Complex[] operand,
        Func<NearPairs, FarSum, Task<CheckedSum>> create,
        CancellationToken cancellation
    )
    {
        foreach (var settings in Attempts)
        {
            if (await PlaceAsync(far, settings, cancellation) is not { } near)
            {
                return null;
            }

            var sum = await create(near, Plan(near, settings, isFirst: settings == Attempts.First()));
            if (await sum.SumAndCheckAsync(operand, cancellation) <= tolerance)
            {
                return sum;
            }
        }

        return null;
    }

    /// <summary>Puts the cells' points in leaves. Null if the method does not apply.</summary>
    private static async Task<NearPairs?> PlaceAsync(
        FarOperator far,
        MultipoleSettings settings,
        CancellationToken cancellation
    )
    {
        var (bounds, side) = (far.Rows.Tree.Box.Union(far.Columns.Tree.Box), settings.LeafSide(far.Wavenumber));
        double leaves = bounds.Size[bounds.LongestAxis] / side;
        if (
            far.Wave is not { Dimension: 3, IsLossy: false }
            || leaves <= settings.Gap + 1
            || leaves > BoxGrid.MostLeavesAcross
        )
        {
            return null;
        }

        var boxes = BoxGrid.Around(bounds, side, settings.Gap);
        var columns = await Place(far.Columns);
        var rows = far.Rows == far.Columns ? columns : await Place(far.Rows);
        return rows is null || columns is null ? null : new(rows, columns, boxes, far.Wave);

        Task<CellPoints?> Place(Functionals cells) =>
            CellPoints.CreateAsync(cells, far.Tolerance, far.Wavenumber, boxes, cancellation);
    }

    /// <summary>Near the limit of single precision, rounding may be what failed the first check.</summary>
    private FarSum Plan(NearPairs near, MultipoleSettings settings, bool isFirst)
    {
        bool inSingle =
            accuracy.SinglePrecision && tolerance >= (isFirst ? 1 : 10) * MultipoleSettings.TightestInSingle;
        return new(near.Boxes, settings, near.Wavenumber, accuracy with { SinglePrecision = inSingle });
    }

    private NearLayout Layout(ISymmetricMatrix matrix, NearPairs near, BlockTree tree, Func<Range[], Range[]> choose)
    {
        Range[] runs = RunsOf(matrix, near);
        return new(
            new(near, matrix.Space.Mesh, () => matrix.CreatePairTerms(accuracy.Quadrature), accuracy),
            new(tree, matrix.Space.Count),
            accuracy.SinglePrecision && Math.Min(accuracy.Quadrature, tolerance) >= TightestPacked,
            runs,
            choose(runs)
        );
    }

    private sealed class NearFactory(NearLayout layout, ThreadSums sums, Arena arena) : IPrecisionFactory<IBlocks>
    {
        public IBlocks Create<TLanes, T>()
            where TLanes : struct, ILanes<TLanes, T>
            where T : unmanaged, IFloatingPointIeee754<T> => new NearBlocks<TLanes, T>(layout, sums, arena);
    }
}
