using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using AbemCluster.Hardware;
using AbemCluster.Operators;

namespace AbemCluster.Compression;

/// <summary>
/// Some clusters' share of a complex symmetric matrix, stored in full. Each block also stands for its transpose, so a
/// cluster keeps its blocks with half of the others: the next ones, counted round in a circle.
/// </summary>
internal sealed unsafe class DenseBlocks
{
    private readonly Clusters clusters;
    private readonly (int Row, int Column, nint Values)[] blocks;
    private readonly double[] largestEntries;

    public DenseBlocks(Clusters clusters, IEnumerable<int> owned, Arena arena)
    {
        this.clusters = clusters;
        int count = clusters.Count;
        blocks =
        [
            .. from step in Enumerable.Range(0, (count / 2) + 1)
            from row in owned
            let column = (row + step) % count

            // Opposite clusters would both take their block; they take turns by parity.
            where 2 * step != count || (Math.Min(row, column) % 2 == 0) == (row < column)
            select (row, column, (nint)arena.Take(Length(row, column))),
        ];
        largestEntries = new double[blocks.Length];
    }

    public int Count => blocks.Length;

    public long Bytes => blocks.Sum(block => (long)Length(block.Row, block.Column) * sizeof(double));

    /// <summary>The largest real or imaginary part; NaN if one is.</summary>
    public double LargestEntry => largestEntries.Aggregate(0.0, Math.Max);

    /// <summary>The bytes that all shares of a matrix take together, to within its padding.</summary>
    public static double PredictBytes(double unknowns, int blockSize) =>
        8 * unknowns * (unknowns + Math.Min(unknowns, blockSize));

    public void Assemble(int index, IBlockEntries entries)
    {
        var (row, column, _) = blocks[index];
        var rows = Unknowns(row, stackalloc int[clusters.Size]);
        var block = View(index);
        if (row == column)
        {
            entries.FillHalf(rows, block);
        }
        else
        {
            entries.Fill(rows, Unknowns(column, stackalloc int[clusters.Size]), block);
        }

        largestEntries[index] = Math.Abs(TensorPrimitives.MaxMagnitude<double>(block.Values));
    }

    /// <summary>
    /// Adds the products of a block and of its transpose with <paramref name="x"/>, rounded to the grid.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProduct(int index, SplitSpan x, SummationGrid grid, Span<Complex> sums)
    {
        var (row, column, _) = blocks[index];
        var block = View(index);
        double* scratch = stackalloc double[(2 * block.Stride) + 8];
        var transposed = new SplitSpan(new Span<double>(AlignedBuffer.Align(scratch), 2 * block.Stride));
        var columnValues = x.Slice(clusters.Start(column), block.Stride);
        for (int i = 0, first = clusters.Start(row), count = clusters.Length(row); i < count; i++)
        {
            Complex product = MultiplyBothWays(block.Row(i), columnValues, x[first + i], transposed);
            sums[first + i] += grid.Round(product.Real, product.Imaginary);
        }

        for (int j = 0, first = clusters.Start(column), count = clusters.Length(column); j < count; j++)
        {
            sums[first + j] += grid.Round(transposed.Real[j], transposed.Imaginary[j]);
        }
    }

    /// <summary>
    /// Returns row . x and adds factor times row to <paramref name="sums"/>, in one pass over memory.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex MultiplyBothWays(SplitSpan row, SplitSpan x, Complex factor, SplitSpan sums)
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

    private int Length(int row, int column) => Block.Length(clusters.Length(row), clusters.Length(column));

    private Block View(int index)
    {
        var (row, column, values) = blocks[index];
        return new(new Span<double>((double*)values, Length(row, column)), clusters.Length(column));
    }

    private Span<int> Unknowns(int cluster, Span<int> buffer)
    {
        for (int i = 0; i < buffer.Length; i++)
        {
            buffer[i] = clusters.Start(cluster) + i;
        }

        return buffer[..clusters.Length(cluster)];
    }
}
