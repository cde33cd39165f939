using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;
using AbemCluster.Operators;

namespace AbemCluster.Compression;

/// <summary>Far blocks, stored as U V^T. They come in batches, each of which is one stream through memory.</summary>
internal sealed class LowRankBlocks<TLanes, T>(FarOperator far, ClusterPair[][] pairs, double tolerance, Arena arena)
    : IBlocks
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The parts of the tolerance that cross approximation and recompression may use up.</summary>
    private const double ForCrosses = 0.5,
        ForRecompression = 0.8;

    private readonly (LowRankBlock[] Blocks, nint Values, long Bytes, double LargestEntry)[] batches = new (
        LowRankBlock[],
        nint,
        long,
        double
    )[pairs.Length];
    private readonly LowRankProduct<TLanes, T> multiplier = new(far.Rows.Tree.Length);

    public long Bytes => batches.Sum(batch => batch.Bytes);

    public double LargestEntry => batches.Select(batch => batch.LargestEntry).Aggregate(0.0, Math.Max);

    public Task AssembleAsync(CancellationToken cancellation) =>
        WorkerPool.ForAsync(batches.Length, () => new Workshop(far), Assemble, cancellation);

    public Task MultiplyAsync(Complex[] x, SummationGrid grid, CancellationToken cancellation)
    {
        multiplier.Begin(x);
        return WorkerPool.ForAsync(
            batches.Length,
            (batch, worker) => multiplier.Add(batches[batch].Blocks, batches[batch].Values, grid, worker),
            cancellation
        );
    }

    public void Collect(Complex[] product) => multiplier.Collect(product);

    private unsafe void Assemble(int index, Workshop workshop)
    {
        ref var batch = ref batches[index];
        workshop.Length = 0;
        batch.Blocks = new LowRankBlock[pairs[index].Length];
        for (int block = 0; block < batch.Blocks.Length; block++)
        {
            var (row, column) = pairs[index][block];
            var (rank, largestEntry) = workshop.Add(pairs[index][block], tolerance);
            batch.Blocks[block] = new(
                row.Start,
                Lanes.RoundUp(row.Length),
                column.Start,
                Lanes.RoundUp(column.Length),
                rank
            );
            batch.LargestEntry = Math.Max(batch.LargestEntry, largestEntry);
        }

        T* values = arena.Take<T>(workshop.Length);
        workshop.Values.Span[..workshop.Length].CopyTo(new(values, workshop.Length));
        (batch.Values, batch.Bytes) = ((nint)values, (long)workshop.Length * sizeof(T));
    }

    /// <summary>Where one thread makes a batch, whose size is known only when it is done.</summary>
    private sealed unsafe class Workshop(FarOperator far)
    {
        private readonly FarFactors<TLanes, T> factors = new(far);
        private readonly Recompression<TLanes, T> recompression = new();

        public AlignedBuffer<T> Values { get; private set; } = new(0);

        public int Length { get; set; }

        /// <summary>Appends a block's columns of U, then those of V.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public (int Rank, double LargestEntry) Add(ClusterPair block, double tolerance)
        {
            factors.Approximate(block, ForCrosses * tolerance);
            var (u, v) = (factors.U, factors.V);
            int[] kept = recompression.Run(u, v, ForRecompression * tolerance);
            double largestEntry = 0;
            foreach (int column in kept)
            {
                factors.Unbalance(column);
                var (sum, largest) = Registers<TLanes, T>.Squares(u[column], u.Length);
                largestEntry += double.IsFinite(sum)
                    ? Math.Sqrt(largest * Registers<TLanes, T>.Squares(v[column], v.Length).Largest)
                    : double.NaN;
                Registers<TLanes, T>.Scale(u[column], new(T.CreateTruncating(factors.Scale), T.Zero), u.Length);
            }

            Append(u, kept);
            Append(v, kept);
            return (kept.Length, Math.Abs(factors.Scale) * largestEntry);
        }

        private void Append(Columns<T> factor, int[] kept)
        {
            int needed = checked(Length + (kept.Length * factor.Length));
            Values = Values.Span.Length < needed ? Values.Grown(needed) : Values;
            foreach (int column in kept)
            {
                new Span<T>(factor[column], factor.Length).CopyTo(Values.Span[Length..]);
                Length += factor.Length;
            }
        }
    }
}
