using System.Numerics;
using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Summation.Points;

namespace AbemCluster.Summation.Hierarchical;

/// <summary>Far blocks, stored as U V^T. They come in batches, each of which is one stream through memory.</summary>
internal sealed class LowRankBlocks<TLanes, T>(FarOperator far, ClusterPair[][] pairs, double tolerance, Arena arena)
    : IBlocks
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Batch[] batches = new Batch[pairs.Length];
    private readonly LowRankProduct<TLanes, T> multiplier = new(far.Rows.Tree.Length);

    public long Bytes => batches.Sum(batch => batch.Bytes);

    public double LargestEntry => batches.Select(batch => batch.LargestEntry).Aggregate(0.0, Math.Max);

    public Task AssembleAsync(CancellationToken cancellation) =>
        WorkerPool.ForAsync(batches.Length, () => new FactorWriter<TLanes, T>(far, tolerance), Assemble, cancellation);

    public void MarkUnknowns(bool[] touched)
    {
        foreach (
            var cluster in pairs
                .SelectMany(batch => batch)
                .SelectMany(pair => new[] { pair.Row, pair.Column })
                .Distinct()
        )
        {
            touched.AsSpan(cluster.Items).Fill(true);
        }
    }

    public async Task AddProductAsync(Complex[] x, SummationGrid grid, Complex[] product, Collectives patches)
    {
        using var _ = patches.Clock.In(Work.Far);
        multiplier.Begin(x);
        await WorkerPool.ForAsync(
            batches.Length,
            (batch, worker) =>
                multiplier.Add(batches[batch].Blocks, batches[batch].Values, batches[batch].Scales, grid, worker),
            patches.Cancellation
        );
        multiplier.Collect(product);
    }

    private unsafe void Assemble(int index, FactorWriter<TLanes, T> writer)
    {
        writer.Clear();
        var blocks = Array.ConvertAll(pairs[index], writer.Add);
        T* values = arena.Take<T>(writer.Values.Length);
        writer.Values.CopyTo(new(values, writer.Values.Length));
        T[] scales = writer.Scales;
        batches[index] = new(
            blocks,
            (nint)values,
            scales,
            ((long)writer.Values.Length + scales.Length) * sizeof(T),
            writer.LargestEntry
        );
    }

    private readonly record struct Batch(
        LowRankBlock[] Blocks,
        nint Values,
        T[] Scales,
        long Bytes,
        double LargestEntry
    );
}
