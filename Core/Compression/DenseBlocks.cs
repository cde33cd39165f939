using System.Numerics.Tensors;
using AbemCluster.Hardware;
using AbemCluster.Operators;

namespace AbemCluster.Compression;

/// <summary>Blocks that are stored in full, in double precision.</summary>
internal sealed class DenseBlocks(int unknowns, Strip[] strips, Func<IBlockEntries> createEntries, Arena arena)
    : IBlocks
{
    /// <summary>A thread takes about so many values at a time.</summary>
    private const int BatchLength = 1 << 15;

    /// <summary>In order, so that a batch is one stream through memory.</summary>
    private readonly nint[] values = Array.ConvertAll(strips, strip => Allocate(arena, strip));
    private readonly Range[] batches = [.. Indexing.Batches(strips, strip => strip.Length, BatchLength)];
    private readonly double[] largestEntries = new double[strips.Length];
    private readonly StripProduct?[] products = new StripProduct?[WorkerPool.Size];

    public long Bytes => strips.Sum(strip => strip.Bytes);

    public double LargestEntry => largestEntries.Aggregate(0.0, Math.Max);

    public Task AssembleAsync(CancellationToken cancellation) =>
        WorkerPool.ForAsync(strips.Length, createEntries, Assemble, cancellation);

    public Task MultiplyAsync(Complex[] x, SummationGrid grid, CancellationToken cancellation) =>
        WorkerPool.ForAsync(
            batches.Length,
            (batch, worker) =>
            {
                for (int index = batches[batch].Start.Value; index < batches[batch].End.Value; index++)
                {
                    (products[worker] ??= new(unknowns)).Add(strips[index], values[index], x, grid);
                }
            },
            cancellation
        );

    public void Collect(Complex[] product) => Array.ForEach(products, sums => sums?.Collect(product));

    private static unsafe nint Allocate(Arena arena, Strip strip) => (nint)arena.Take<double>(strip.Length);

    private void Assemble(int index, IBlockEntries entries)
    {
        var strip = strips[index];
        var block = View(index);
        if (strip.IsDiagonal)
        {
            entries.FillHalf(strip.Rows, block);
        }
        else
        {
            entries.Fill([strip.Rows], strip.Columns, block);
        }

        largestEntries[index] = Math.Abs(TensorPrimitives.MaxMagnitude<double>(block.Values));
    }

    private unsafe Block View(int index) =>
        new(new Span<double>((double*)values[index], strips[index].Length), strips[index].ColumnCount);
}
