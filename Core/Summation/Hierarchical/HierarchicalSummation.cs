using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Summation.Direct;

namespace AbemCluster.Summation.Hierarchical;

/// <summary>Sums near blocks directly, and approximates far blocks by products of low rank.</summary>
/// <param name="accuracy">The accuracy of the entries.</param>
/// <param name="tolerance">The relative Frobenius error of a far block.</param>
internal sealed class HierarchicalSummation(Accuracy accuracy, double tolerance) : ISummation
{
    private readonly DirectSummation direct = new(accuracy);
    private readonly FarBlocks lowRank = new(accuracy, tolerance);

    /// <summary>A patch takes an equal part of the near blocks' cost and of the far blocks' cost.</summary>
    public Task<IBlocks[]> BlocksOfAsync(ISymmetricMatrix matrix, PatchMesh mesh, Arena arena) =>
        WorkerPool.RunAsync<IBlocks[]>(() =>
        {
            var (tree, part) = (Divide(matrix), mesh.Patches.Part);
            return [direct.BlocksOf(matrix, NearStrips(tree), part, arena), lowRank.BlocksOf(tree, part, arena)];
        });

    /// <summary>The size is exact for near blocks, and comes from an even sample of the far ones.</summary>
    public async Task<double> PredictBytesAsync(ISymmetricMatrix matrix, CancellationToken cancellation)
    {
        var tree = await WorkerPool.RunAsync(() => Divide(matrix));
        return await WorkerPool.RunAsync(() => direct.Bytes(NearStrips(tree)))
            + await lowRank.PredictBytesAsync(tree, cancellation);
    }

    public async Task AddAsync(UnstoredProduct product, CancellationToken cancellation)
    {
        var tree = await WorkerPool.RunAsync(() => new BlockTree(product.Matrix.CreateFar(), product.Tests));
        var near = await WorkerPool.RunAsync(() => tree.NearRuns.ToArray());
        await WorkerPool.ForAsync(
            near.Length,
            product.Matrix.CreateWorker,
            (leaf, apply) =>
                product.Add(near[leaf].Rows, apply(near[leaf].Rows, product.SourcesOf(near[leaf].Columns))),
            cancellation
        );
        await lowRank.AddAsync(tree, product, cancellation);
    }

    private static Strip[] NearStrips(BlockTree tree) =>
        [
            .. tree.NearRuns.SelectMany<(Range Rows, Range[] Columns), Strip>(near =>
                near.Columns.Length == 0
                    ? [new(near.Rows, near.Rows)]
                    : [new(near.Rows, near.Rows), new(near.Rows, near.Columns)]
            ),
        ];

    private BlockTree Divide(ISymmetricMatrix matrix) =>
        new(matrix.CreateFar(accuracy.Quadrature), 0..matrix.Space.Order.Leading);
}
