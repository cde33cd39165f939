using System.Numerics;
using AbemCluster.Hardware;
using AbemCluster.Operators;

namespace AbemCluster.Compression;

/// <summary>
/// How a symmetric matrix is cut into dense and low-rank blocks. The cut depends on the mesh and the accuracy alone, so
/// a block is the same whichever patch makes it.
/// </summary>
internal sealed class MatrixPlan
{
    /// <summary>One far block in so many is assembled to predict the size of all.</summary>
    private const int SampleStride = 128,
        FewestSamples = 200;

    private readonly ISymmetricOperator source;
    private readonly Accuracy accuracy;
    private readonly Strip[] strips;
    private readonly (FarOperator Operator, BlockTree Tree, double Tolerance)? far;

    public MatrixPlan(ISymmetricOperator source, Accuracy accuracy)
    {
        (this.source, this.accuracy) = (source, accuracy);
        if (accuracy.Compression is { } tolerance && source.Space.Count > 0)
        {
            var farOperator = source.CreateFar(accuracy.Quadrature);
            var tree = new BlockTree(farOperator, 0..source.Space.Count);
            far = (farOperator, tree, tolerance);
            strips = [.. tree.NearRuns.SelectMany(near => NearStrips(near.Rows, near.Columns))];
        }
        else
        {
            Range[] runs = EqualRuns.Of(source.Space);
            strips = [.. runs.SelectMany((rows, index) => runs[index..].Select(columns => new Strip(rows, columns)))];
        }
    }

    /// <summary>
    /// A patch's blocks, not yet assembled: neighbours in space, and an equal part of each kind's cost.
    /// </summary>
    public IBlocks[] BlocksOf(Part part, Arena arena)
    {
        Strip[] own = part.Of(strips, strip => strip.Cost);
        IBlockEntries CreateEntries() => source.CreateEntries(accuracy.Quadrature);
        IBlocks dense = accuracy.SinglePrecision
            ? new DenseBlocks<float>(source.Space.Count, own, CreateEntries, arena)
            : new DenseBlocks<double>(source.Space.Count, own, CreateEntries, arena);
        return far is var (_, tree, _)
            ? [dense, LowRank(part.Of(tree.FarBatches, batch => batch.Sum(tree.Cost)), arena)]
            : [dense];
    }

    /// <summary>The size of all blocks: exact for dense ones, and from an even sample of the others.</summary>
    public async Task<double> PredictBytesAsync(CancellationToken cancellation)
    {
        double bytes =
            strips.Sum(strip => (double)strip.Length) * (accuracy.SinglePrecision ? sizeof(float) : sizeof(double));
        if (far is not var (_, tree, _) || tree.Far.Count == 0)
        {
            return bytes;
        }

        int stride = Math.Clamp(tree.Far.Count / FewestSamples, 1, SampleStride);
        using var arena = new Arena();

        // Ranks differ with the size of the blocks, so each power of four has its own sample.
        foreach (var alike in tree.Far.GroupBy(block => int.Log2(block.Row.Length + block.Column.Length) / 2))
        {
            ClusterPair[] all = [.. alike.OrderBy(tree.Cost)];
            int count = Math.Max(all.Length / stride, Math.Min(all.Length, 4));
            ClusterPair[] sample =
            [
                .. Enumerable.Range(0, count).Select(i => all[(int)((i + 0.5) * all.Length / count)]),
            ];
            var blocks = LowRank([.. sample.Chunk(1)], arena);
            await blocks.AssembleAsync(cancellation).ConfigureAwait(false);
            bytes += blocks.Bytes * all.Sum(tree.Cost) / sample.Sum(tree.Cost);
            arena.Reset();
        }

        return bytes;
    }

    private static Strip[] NearStrips(Range rows, Range[] columns) =>
        columns.Length == 0 ? [new(rows, rows)] : [new(rows, rows), new(rows, columns)];

    private IBlocks LowRank(ClusterPair[][] pairs, Arena arena) =>
        Precision.Create(accuracy, new LowRankFactory(far!.Value.Operator, pairs, far.Value.Tolerance, arena));

    private sealed class LowRankFactory(FarOperator far, ClusterPair[][] pairs, double tolerance, Arena arena)
        : IPrecisionFactory<IBlocks>
    {
        public IBlocks Create<TLanes, T>()
            where TLanes : struct, ILanes<TLanes, T>
            where T : unmanaged, IFloatingPointIeee754<T> => new LowRankBlocks<TLanes, T>(far, pairs, tolerance, arena);
    }
}
