using System.Numerics;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Spaces;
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
    /// <summary>One near block in so many is assembled to predict the size of all.</summary>
    private const int SampleStride = 128,
        FewestSamples = 8,
        MostSamples = 32;

    /// <summary>Near entries are rounded to 16 bits if both tolerances are at least this.</summary>
    private const double TightestPacked = 1e-4;

    private readonly HierarchicalSummation hierarchical = new(accuracy, tolerance);
    private readonly FarBlocks lowRank = new(accuracy, tolerance);

    /// <summary>Tried in turn until one passes its check.</summary>
    private IEnumerable<MultipoleSettings> Attempts => MultipoleSettings.For(tolerance).Take(3);

    /// <summary>
    /// Along each axis, the farthest that points in adjacent leaves can lie apart, whichever try passes.
    /// </summary>
    public double NearDistance(double wavenumber) =>
        Attempts.Select(settings => (settings.Gap + 1) * settings.LeafSide(wavenumber)).DefaultIfEmpty().Max();

    public async Task<IBlocks[]> BlocksOfAsync(ISymmetricMatrix matrix, PatchMesh mesh, Arena arena)
    {
        var far = await WorkerPool.RunAsync(() => matrix.CreateFar(accuracy.Quadrature));
        var sum = await FirstToPassAsync(
            far,
            mesh.Patches,
            await WorkerPool.RunAsync(() => RandomOperand(far.Columns, mesh)),
            (near, plan) =>
                CheckedSum.CreateAsync(
                    near,
                    (mesh.Rows, mesh.Own),
                    mesh.HasAllRows,
                    plan with
                    {
                        KeepsTables = true,
                    },
                    arena
                )
        );
        return sum is null
            ? await (await FallBackAsync(mesh)).BlocksOfAsync(matrix, mesh, arena)
            : await WorkerPool.RunAsync(Blocks);

        IBlocks[] Blocks()
        {
            var tree = Divide(far, sum.Near, 0..matrix.Space.Count);
            var own = new MultipoleBlocks(
                NearBlocks(matrix, sum.Near, tree, mesh.RowTiles, arena),
                sum,
                matrix.Space.Count
            );
            return tree.Far.Count == 0
                ? [own]
                : [own, lowRank.BlocksOf(OfLeadingRows(tree, matrix), mesh.Patches.Part, arena)];
        }
    }

    /// <summary>The size of the near blocks comes from an even sample of them.</summary>
    public async Task<double> PredictBytesAsync(ISymmetricMatrix matrix, CancellationToken cancellation)
    {
        var (mesh, functions) = (matrix.Space.Mesh, matrix.Space.Parts.Sum(part => part.Shape.Count));
        return
            await PredictNearAsync(
                matrix,
                Sample(PatchMesh.LeadingOf(mesh, PatchMesh.TilesOf(mesh, functions))),
                cancellation
            )
                is var (perCell, ofLowRank)
            ? (perCell * mesh.Order.Leading)
                + ofLowRank
                + await PredictFarAsync(mesh, matrix.Wave.Modulus, Collectives.Alone)
            : await hierarchical.PredictBytesAsync(matrix, cancellation);
    }

    /// <summary>The tiles whose near blocks are assembled to predict the size of all.</summary>
    public static T[] Sample<T>(T[] tiles) =>
        Indexing.EvenSample(tiles, Math.Clamp(tiles.Length / SampleStride, FewestSamples, MostSamples));

    /// <summary>
    /// The bytes of near blocks and points for each cell of some tiles, and the bytes of all blocks of low rank. Null
    /// if the method does not apply.
    /// </summary>
    public async Task<(double PerCell, double OfLowRank)?> PredictNearAsync(
        ISymmetricMatrix matrix,
        Range[] tiles,
        CancellationToken cancellation
    )
    {
        var (far, alone) = (await WorkerPool.RunAsync(() => matrix.CreateFar(accuracy.Quadrature)), Collectives.Alone);
        alone.Cancellation = cancellation;
        if (
            Attempts.FirstOrDefault() is not { } settings
            || await PlaceAsync(far, matrix.Space.Mesh.Bounds, settings, alone) is not { } near
        )
        {
            return null;
        }

        using var arena = new Arena();
        var tree = await WorkerPool.RunAsync(() => Divide(far, near, 0..matrix.Space.Count));
        var blocks = await WorkerPool.RunAsync(() => NearBlocks(matrix, near, tree, tiles, arena));
        await blocks.AssembleAsync(cancellation);
        double bytes = blocks.Bytes + (CellPoints.BytesPerPoint * tiles.Sum(tile => near.Rows.PointsOf(tile).Length));
        return (
            bytes / tiles.Sum(tile => tile.Length),
            await lowRank.PredictBytesAsync(OfLeadingRows(tree, matrix), cancellation)
        );
    }

    /// <summary>The bytes of the patterns and the tables on a whole mesh.</summary>
    public async Task<double> PredictFarAsync(Mesh mesh, double wavenumber, Collectives patches)
    {
        var settings = Attempts.First();
        var boxes = BoxGrid.Around(mesh.Bounds, settings.LeafSide(wavenumber), settings.Gap);
        var counts = await BoxCensus.OfAsync(mesh, boxes, patches);
        return await WorkerPool.RunAsync(() =>
            Plan(boxes, settings, wavenumber, Collectives.Alone).PredictBytes(counts)
        );
    }

    public async Task AddAsync(UnstoredProduct product, CancellationToken cancellation)
    {
        var far = await WorkerPool.RunAsync(product.Matrix.CreateFar);
        if (await AddPlaneWavesAsync(far, product) is not { } near)
        {
            await (await FallBackAsync(product.Mesh)).AddAsync(product, cancellation);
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

    private static BlockTree OfLeadingRows(BlockTree tree, ISymmetricMatrix matrix) =>
        matrix.Space.Order.Leading == matrix.Space.Count ? tree : new(tree.Operator, 0..matrix.Space.Order.Leading);

    /// <summary>An unknown's value comes from its first cell and function, so all patches agree on it.</summary>
    private static Complex[] RandomOperand(Functionals columns, PatchMesh mesh)
    {
        var (functions, operand) = (new CellFunctions(columns), new Complex[columns.Tree.Length]);
        for (int cell = columns.Cells.Length - 1; cell >= 0; cell--)
        {
            for (int function = 0; function < functions.Count; function++)
            {
                if (functions[cell, function].Item is var unknown and not Space.NoUnknown)
                {
                    // The high bits of a product with a large odd number depend on all bits of the factor.
                    ulong bits =
                        (((ulong)mesh.NumberOf(cell) * (ulong)functions.Count) + (ulong)function + 1)
                        * 0x9E3779B97F4A7C15;
                    bits = (bits ^ (bits >> 32)) * 0x9E3779B97F4A7C15;
                    operand[unknown] = new((short)(bits >> 48) / 65536.0, (short)(bits >> 32) / 65536.0);
                }
            }
        }

        return operand;
    }

    /// <exception cref="WholeMeshNeededException">Some patch has only a part of the mesh.</exception>
    private async Task<ISummation> FallBackAsync(PatchMesh mesh) =>
        await mesh.Patches.AllAsync(!mesh.Mesh.IsPartial) ? hierarchical : throw new WholeMeshNeededException();

    /// <summary>Returns what is left to add; null if the method does not apply.</summary>
    private async Task<NearPairs?> AddPlaneWavesAsync(FarOperator far, UnstoredProduct product)
    {
        using var arena = new Arena();
        var sum = await FirstToPassAsync(far, product.Mesh.Patches, product.Operands[0], (near, plan) =>
        {
            arena.Reset();
            return CheckedSum.CreateAsync(
                near,
                (product.Tests, product.Mesh.Own),
                sharesPoints: false,
                plan with
                {
                    KeepsTables = product.Operands.Length > 1,
                },
                arena
            );
        });
        for (int operand = 0; operand < product.Operands.Length && sum is not null; operand++)
        {
            if (operand > 0)
            {
                await sum.SumAsync(product.Operands[operand]);
            }

            await sum.MeansAsync(
                (cell, means, _) => UnstoredNearBlocks.AddMeans(product, sum.Near.Rows.Functions, operand, cell, means)
            );
        }

        return sum?.Near;
    }

    /// <summary>The cheapest sum that meets the tolerance on an operand. Null if there is none.</summary>
    private async Task<CheckedSum?> FirstToPassAsync(
        FarOperator far,
        Collectives patches,
        Complex[] operand,
        Func<NearPairs, FarSum, Task<CheckedSum>> create
    )
    {
        Box[] all = await patches.AllGatherAsync(far.Rows.Tree.Box.Union(far.Columns.Tree.Box));
        foreach (var settings in Attempts)
        {
            if (await PlaceAsync(far, all.Aggregate((a, b) => a.Union(b)), settings, patches) is not { } near)
            {
                return null;
            }

            var sum = await create(near, Plan(near.Boxes, settings, near.Wavenumber, patches));
            if (await sum.SumAndCheckAsync(operand) <= tolerance)
            {
                return sum;
            }
        }

        return null;
    }

    /// <summary>Puts the cells' points in leaves. Null, on all patches, if the method does not apply.</summary>
    private async Task<NearPairs?> PlaceAsync(
        FarOperator far,
        Box bounds,
        MultipoleSettings settings,
        Collectives patches
    )
    {
        double side = settings.LeafSide(far.Wavenumber),
            leaves = bounds.Size[bounds.LongestAxis] / side;
        if (far.Wave.Dimension != 3 || leaves <= settings.Gap + 1 || leaves > BoxGrid.MostLeavesAcross)
        {
            return null;
        }

        var boxes = BoxGrid.Around(bounds, side, settings.Gap);
        var columns = await Place(far.Columns);
        var rows = far.Rows == far.Columns ? columns : await Place(far.Rows);
        return await patches.AllAsync(rows is not null && columns is not null)
            ? new(rows!, columns!, boxes, far.Wave) { IsLocal = accuracy.IsLocal }
            : null;

        Task<CellPoints?> Place(Functionals cells) =>
            CellPoints.CreateAsync(cells, far.Tolerance, far.Wavenumber, boxes, patches.Cancellation);
    }

    /// <summary>Near the limit of single precision, rounding may be what failed the first check.</summary>
    private FarSum Plan(BoxGrid boxes, MultipoleSettings settings, Complex wavenumber, Collectives patches)
    {
        bool inSingle =
            accuracy.SinglePrecision
            && tolerance >= (settings == Attempts.First() ? 1 : 10) * MultipoleSettings.TightestInSingle;
        return new(boxes, settings, wavenumber, accuracy with { SinglePrecision = inSingle }) { Patches = patches };
    }

    private INearBlocks NearBlocks(ISymmetricMatrix matrix, NearPairs near, BlockTree tree, Range[] tiles, Arena arena)
    {
        var layout = new NearLayout(
            new(near, matrix.Space.Mesh, () => matrix.CreatePairTerms(accuracy.Quadrature), accuracy),
            new(tree, matrix.Space.Count),
            accuracy.SinglePrecision && Math.Min(accuracy.Quadrature, tolerance) >= TightestPacked,
            tiles
        );
        return Precision.Create(accuracy, new NearFactory(layout, arena));
    }

    private sealed class NearFactory(NearLayout layout, Arena arena) : IPrecisionFactory<INearBlocks>
    {
        public INearBlocks Create<TLanes, T>()
            where TLanes : struct, ILanes<TLanes, T>
            where T : unmanaged, IFloatingPointIeee754<T> => new NearBlocks<TLanes, T>(layout, arena);
    }
}
