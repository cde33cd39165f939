using System.Numerics;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Summation.Points;

namespace AbemCluster.Summation.Hierarchical;

/// <summary>Stores the far blocks of a <see cref="BlockTree"/>, predicts their size, or applies them once.</summary>
/// <param name="accuracy">It gives the precision and the width.</param>
/// <param name="tolerance">The relative Frobenius error of a block.</param>
internal sealed class FarBlocks(Accuracy accuracy, double tolerance)
{
    /// <summary>One block in so many is assembled to predict the size of all.</summary>
    private const int SampleStride = 128,
        FewestSamples = 200;

    /// <summary>A patch takes an equal part of the cost.</summary>
    public IBlocks BlocksOf(BlockTree tree, Part part, Arena arena) =>
        Stored(tree, part.Of(tree.FarBatches, batch => batch.Sum(tree.Cost)), arena);

    public async Task<double> PredictBytesAsync(BlockTree tree, CancellationToken cancellation)
    {
        var (bytes, stride) = (0.0, Math.Clamp(tree.Far.Count / FewestSamples, 1, SampleStride));
        using var arena = new Arena();

        // Ranks differ with the size of the blocks, so each power of four has its own sample.
        foreach (var alike in tree.Far.GroupBy(block => int.Log2(block.Row.Length + block.Column.Length) / 2))
        {
            ClusterPair[] all = [.. alike.OrderBy(tree.Cost)],
                sample = Indexing.EvenSample(all, Math.Max(all.Length / stride, 4));
            var blocks = Stored(tree, [.. sample.Chunk(1)], arena);
            await blocks.AssembleAsync(cancellation);
            bytes += blocks.Bytes * all.Sum(tree.Cost) / sample.Sum(tree.Cost);
            arena.Reset();
        }

        return bytes;
    }

    public async Task AddAsync(BlockTree tree, UnstoredProduct product, CancellationToken cancellation)
    {
        var factory = new UnstoredFactory(tree.Operator, tolerance, product);
        var workers = new Action<ClusterPair>?[WorkerPool.Size];
        foreach (var rows in await WorkerPool.RunAsync(() => Rounds(tree)))
        {
            await WorkerPool.ForAsync(
                rows.Length,
                (row, worker) => Array.ForEach(rows[row], workers[worker] ??= Precision.Create(accuracy, factory)),
                cancellation
            );
        }
    }

    /// <summary>Clusters of one depth are disjoint, so a round's lists of blocks can be added at once.</summary>
    private static List<ClusterPair[][]> Rounds(BlockTree tree)
    {
        var blocksOf = tree.Far.ToLookup(block => block.Row);
        List<ClusterPair[][]> rounds = [];
        for (Cluster[] rows = [tree.Operator.Rows.Tree]; rows.Length > 0; rows = [.. rows.SelectMany(row => row.Sons)])
        {
            rounds.Add([.. rows.Where(blocksOf.Contains).Select(row => blocksOf[row].ToArray())]);
        }

        return rounds;
    }

    private IBlocks Stored(BlockTree tree, ClusterPair[][] pairs, Arena arena) =>
        Precision.Create(accuracy, new StoredFactory(tree.Operator, pairs, tolerance, arena));

    private sealed class StoredFactory(FarOperator far, ClusterPair[][] pairs, double tolerance, Arena arena)
        : IPrecisionFactory<IBlocks>
    {
        public IBlocks Create<TLanes, T>()
            where TLanes : struct, ILanes<TLanes, T>
            where T : unmanaged, IFloatingPointIeee754<T> => new LowRankBlocks<TLanes, T>(far, pairs, tolerance, arena);
    }

    private sealed class UnstoredFactory(FarOperator far, double tolerance, UnstoredProduct product)
        : IPrecisionFactory<Action<ClusterPair>>
    {
        public Action<ClusterPair> Create<TLanes, T>()
            where TLanes : struct, ILanes<TLanes, T>
            where T : unmanaged, IFloatingPointIeee754<T> =>
            new UnstoredFarBlocks<TLanes, T>(far, tolerance, product).Add;
    }
}
