using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Summation.Direct;

/// <summary>Blocks that are stored in full, as <typeparamref name="T"/>. Their sums are in double precision.</summary>
internal sealed class DenseBlocks<T>(int unknowns, Strip[] strips, Func<IBlockEntries> createEntries, Arena arena)
    : IBlocks
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A thread takes about so many values at a time.</summary>
    private const int BatchLength = 1 << 15;

    /// <summary>In order, so that a batch is one stream through memory.</summary>
    private readonly nint[] values = Array.ConvertAll(strips, strip => Allocate(arena, strip));
    private readonly Range[] batches = [.. Indexing.Batches(strips, strip => strip.Length, BatchLength)];
    private readonly double[] largestEntries = new double[strips.Length];
    private readonly StripProduct<T>?[] products = new StripProduct<T>?[WorkerPool.Size];

    public long Bytes => strips.Sum(strip => (long)strip.Length) * Unsafe.SizeOf<T>();

    public double LargestEntry => largestEntries.Aggregate(0.0, Math.Max);

    public Task AssembleAsync(CancellationToken cancellation) =>
        WorkerPool.ForAsync(strips.Length, () => new Assembler(createEntries()), Assemble, cancellation);

    public void MarkUnknowns(bool[] touched)
    {
        foreach (var run in strips.SelectMany(strip => strip.Columns.Append(strip.Rows)).Distinct())
        {
            touched.AsSpan(run).Fill(true);
        }
    }

    public async Task AddProductAsync(Complex[] x, SummationGrid grid, Complex[] product, Collectives patches)
    {
        await WorkerPool.ForAsync(
            batches.Length,
            (batch, worker) =>
            {
                for (int index = batches[batch].Start.Value; index < batches[batch].End.Value; index++)
                {
                    (products[worker] ??= new(unknowns)).Add(strips[index], values[index], x, grid);
                }
            },
            patches.Cancellation
        );
        Array.ForEach(products, sums => sums?.Collect(product));
    }

    private static unsafe nint Allocate(Arena arena, Strip strip) => (nint)arena.Take<T>(strip.Length);

    private unsafe void Assemble(int index, Assembler assembler)
    {
        var (strip, entries) = (strips[index], assembler.Entries);
        var block = new Block(
            typeof(T) == typeof(double) ? new((double*)values[index], strip.Length) : assembler.Scratch(strip.Length),
            strip.ColumnCount
        );
        if (strip.IsDiagonal)
        {
            entries.FillHalf(strip.Rows, block);
        }
        else
        {
            entries.Fill([strip.Rows], strip.Columns, block);
        }

        largestEntries[index] = Math.Abs(TensorPrimitives.MaxMagnitude<double>(block.Values));
        if (typeof(T) == typeof(float))
        {
            Conversion.Narrow(block.Values, (float*)values[index]);
        }
    }

    private sealed class Assembler(IBlockEntries entries)
    {
        private AlignedBuffer<double> scratch = new(0);

        public IBlockEntries Entries => entries;

        public Span<double> Scratch(int length) =>
            (scratch = scratch.Span.Length < length ? new(2 * length) : scratch).Span[..length];
    }
}
