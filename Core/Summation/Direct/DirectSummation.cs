using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Spaces;

namespace AbemCluster.Summation.Direct;

/// <summary>Integrates every pair of elements, and stores every entry.</summary>
internal sealed class DirectSummation(Accuracy accuracy) : ISummation
{
    private const int TestsPerBatch = 64;

    public Task<IBlocks[]> BlocksOfAsync(ISymmetricMatrix matrix, PatchMesh mesh, Arena arena) =>
        WorkerPool.RunAsync<IBlocks[]>(() => [BlocksOf(matrix, StripsOf(matrix.Space), mesh.Patches.Part, arena)]);

    /// <summary>A patch's part of some dense blocks.</summary>
    public IBlocks BlocksOf(ISymmetricMatrix matrix, Strip[] strips, Part part, Arena arena)
    {
        Strip[] own = part.Of(strips, strip => strip.Cost);
        return accuracy.SinglePrecision
            ? new DenseBlocks<float>(matrix.Space.Count, own, CreateEntries, arena)
            : new DenseBlocks<double>(matrix.Space.Count, own, CreateEntries, arena);

        IBlockEntries CreateEntries() => matrix.CreateEntries(accuracy.Quadrature);
    }

    public Task<double> PredictBytesAsync(ISymmetricMatrix matrix, CancellationToken cancellation) =>
        WorkerPool.RunAsync(() => Bytes(StripsOf(matrix.Space)));

    public double Bytes(Strip[] strips) =>
        strips.Sum(strip => (double)strip.Length) * (accuracy.SinglePrecision ? sizeof(float) : sizeof(double));

    public async Task AddAsync(UnstoredProduct product, CancellationToken cancellation)
    {
        var sources = await WorkerPool.RunAsync(() => product.SourcesOf(0..product.Matrix.Space.Count));
        Range[] batches = [.. product.Tests.Pieces(TestsPerBatch)];
        await WorkerPool.ForAsync(
            batches.Length,
            product.Matrix.CreateWorker,
            (batch, apply) => product.Add(batches[batch], apply(batches[batch], sources)),
            cancellation
        );
    }

    /// <summary>The blocks of the leading rows, on and above the diagonal.</summary>
    private static Strip[] StripsOf(Basis space)
    {
        Range[] runs = EqualRuns.Of(space);
        return
        [
            .. runs.TakeWhile(rows => rows.Start.Value < space.Order.Leading)
                .SelectMany((rows, index) => runs[index..].Select(columns => new Strip(rows, columns))),
        ];
    }
}
