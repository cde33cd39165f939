using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using AbemCluster.Hardware;
using AbemCluster.Operators;

namespace AbemCluster.Compression;

/// <summary>Blocks that are stored in full, in double precision.</summary>
internal sealed class DenseBlocks(int unknowns, Strip[] strips, Func<IBlockEntries> createEntries, Arena arena)
    : IBlocks
{
    private readonly nint[] values = new nint[strips.Length];
    private readonly double[] largestEntries = new double[strips.Length];
    private readonly WorkerSums products = new(unknowns);
    private readonly AlignedBuffer<double>[] scratch = new AlignedBuffer<double>[WorkerPool.Size];

    public long Bytes => strips.Sum(strip => strip.Bytes);

    public double LargestEntry => largestEntries.Aggregate(0.0, Math.Max);

    public Task AssembleAsync(CancellationToken cancellation) =>
        WorkerPool.ForAsync(strips.Length, createEntries, Assemble, cancellation);

    public Task MultiplyAsync(Complex[] x, SummationGrid grid, CancellationToken cancellation) =>
        WorkerPool.ForAsync(strips.Length, (index, worker) => AddProduct(index, x, grid, worker), cancellation);

    public void Collect(Complex[] product) => products.Collect(product);

    /// <summary>
    /// Returns row . x and adds factor times row to <paramref name="sums"/>, in one pass over memory.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe Complex MultiplyBothWays(SplitSpan row, SplitSpan x, Complex factor, SplitSpan sums)
    {
        Vector<double> re = new(factor.Real),
            im = new(factor.Imaginary),
            minusIm = -im;
        Vector<double> reRe = default,
            imIm = default,
            reIm = default,
            imRe = default;
        fixed (
            double* rowRe = row.Real,
                rowIm = row.Imaginary,
                xRe = x.Real,
                xIm = x.Imaginary,
                sumRe = sums.Real,
                sumIm = sums.Imaginary
        )
        {
            for (nint j = 0, count = row.Real.Length; j < count; j += Vector<double>.Count)
            {
                if (Sse.IsSupported)
                {
                    // The next row. The processor does not foresee two streams that jump at the end of each row.
                    Sse.Prefetch0(rowRe + (2 * (count + j)));
                }

                Vector<double> aRe = Vector.Load(rowRe + j),
                    aIm = Vector.Load(rowIm + j),
                    bRe = Vector.Load(xRe + j),
                    bIm = Vector.Load(xIm + j);
                reRe = Vector.MultiplyAddEstimate(aRe, bRe, reRe);
                imIm = Vector.MultiplyAddEstimate(aIm, bIm, imIm);
                reIm = Vector.MultiplyAddEstimate(aRe, bIm, reIm);
                imRe = Vector.MultiplyAddEstimate(aIm, bRe, imRe);
                Vector
                    .MultiplyAddEstimate(re, aRe, Vector.MultiplyAddEstimate(minusIm, aIm, Vector.Load(sumRe + j)))
                    .Store(sumRe + j);
                Vector
                    .MultiplyAddEstimate(re, aIm, Vector.MultiplyAddEstimate(im, aRe, Vector.Load(sumIm + j)))
                    .Store(sumIm + j);
            }
        }

        return new(Vector.Sum(reRe - imIm), Vector.Sum(reIm + imRe));
    }

    private unsafe void Assemble(int index, IBlockEntries entries)
    {
        var strip = strips[index];
        values[index] = (nint)arena.Take<double>(strip.Length);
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

    /// <summary>Adds the products of a block and of its transpose with <paramref name="x"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProduct(int index, Complex[] x, SummationGrid grid, int worker)
    {
        var strip = strips[index];
        var sums = products.Of(worker);
        var block = View(index);
        if (scratch[worker].Span.Length < 4 * block.Stride)
        {
            scratch[worker] = new(8 * block.Stride);
        }

        var room = scratch[worker].Span[..(4 * block.Stride)];
        room.Clear();
        SplitSpan operand = new(room[..(2 * block.Stride)]),
            transposed = new(room[(2 * block.Stride)..]);
        int column = 0;
        foreach (var run in strip.Columns)
        {
            ComplexVectors.Split(x.AsSpan(run), operand.Slice(column, run.Length));
            column += run.Length;
        }

        for (int i = 0, first = strip.Rows.Start.Value; i < strip.Rows.Length; i++)
        {
            Complex product = MultiplyBothWays(block.Row(i), operand, x[first + i], transposed);
            sums[first + i] += grid.Round(product.Real, product.Imaginary);
        }

        column = 0;
        foreach (var run in strip.Columns)
        {
            foreach (ref var sum in sums[run])
            {
                sum += grid.Round(transposed.Real[column], transposed.Imaginary[column++]);
            }
        }
    }

    private unsafe Block View(int index) =>
        new(new Span<double>((double*)values[index], strips[index].Length), strips[index].ColumnCount);
}
