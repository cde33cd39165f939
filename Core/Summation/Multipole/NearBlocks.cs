using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Spaces;

namespace AbemCluster.Summation.Multipole;

/// <summary>How the <see cref="NearPairs"/> of a symmetric matrix are stored.</summary>
/// <param name="Rows">Computes the entries.</param>
/// <param name="Leaves">Says which of them count.</param>
/// <param name="Packs">Whether they are rounded to 16 bits.</param>
/// <param name="Runs">The runs of cells that make one block each, over all patches.</param>
/// <param name="Own">This patch's runs.</param>
internal sealed record NearLayout(NearRows Rows, NearLeaves Leaves, bool Packs, Range[] Runs, Range[] Own)
{
    public ElementEntries Local { get; init; } = (_, _) => { };
}

/// <summary>A patch's stored <see cref="NearPairs"/>.</summary>
internal sealed class NearBlocks<TLanes, T>(NearLayout layout, ThreadSums sums, Arena arena) : INearMatrix
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private NearBlock<TLanes, T>[] blocks = [];
    private AlignedBuffer<T>[] scratch = [];

    public long Bytes => blocks.Sum(block => block.Bytes);

    public double LargestEntry => blocks.Select(block => block.LargestEntry).Aggregate(0.0, Math.Max);

    public Range Cells => layout.Own is [var first, ..] ? first.Start..layout.Own[^1].End : 0..0;

    public void Include(ElementEntries terms) => layout = layout with { Local = terms };

    public async Task AssembleAsync(CancellationToken cancellation)
    {
        blocks = await WriteAsync(layout.Own, arena, cancellation);
        int longest = Lanes.RoundUp(blocks.Select(block => block.Unknowns.Length).DefaultIfEmpty().Max());
        scratch = WorkerPool.OneEach(() => new AlignedBuffer<T>(4 * longest));
    }

    public Task MultiplyAsync(Complex[] x, SummationGrid grid, CancellationToken cancellation) =>
        WorkerPool.ForAsync(blocks.Length, (block, worker) => Multiply(blocks[block], x, grid, worker), cancellation);

    public void Collect(Complex[] product) => sums.Collect(product);

    public async Task<Func<NearEntries>> EntriesAsync(bool[] needed, Arena arena, CancellationToken cancellation)
    {
        var functions = layout.Rows.Pairs.Rows.Functions;
        Range[] halo = await WorkerPool.RunAsync(() => layout.Runs.Except(layout.Own).Where(IsNeeded).ToArray());
        var others = await WriteAsync(halo, arena, cancellation);

        // In the order of the runs, so that an entry's parts are added in one order on every patch.
        int before = halo.Count(run => run.Start.Value < Cells.Start.Value);
        var rows = await WorkerPool.RunAsync(() =>
            new RowIndex([.. others[..before], .. blocks, .. others[before..]], needed.Length)
        );
        return rows.CreateEntries;

        bool IsNeeded(Range run) =>
            Enumerable
                .Range(run.Start.Value * functions.Count, run.Length * functions.Count)
                .Select(tap => functions[tap / functions.Count, tap % functions.Count].Item)
                .Any(unknown => unknown != Space.NoUnknown && needed[unknown]);
    }

    private async Task<NearBlock<TLanes, T>[]> WriteAsync(Range[] runs, Arena room, CancellationToken cancellation)
    {
        var written = new NearBlock<TLanes, T>[runs.Length];
        await WorkerPool.ForAsync(
            runs.Length,
            () => new NearBlockWriter<TLanes, T>(layout, room),
            (run, writer) => written[run] = writer.Write(runs[run]),
            cancellation
        );
        return written;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Multiply(NearBlock<TLanes, T> block, Complex[] x, SummationGrid grid, int worker)
    {
        var (unknowns, length, own) = (block.Unknowns, 2 * Lanes.RoundUp(block.Unknowns.Length), sums[worker]);
        scratch[worker].Span[..(2 * length)].Clear();
        T* operand = scratch[worker].Start,
            product = operand + length;
        for (int i = 0; i < unknowns.Length; i++)
        {
            Registers<TLanes, T>.Set(operand, i, (Scalar<T>)x[unknowns[i]]);
        }

        block.Multiply(operand, product);
        for (int i = 0; i < unknowns.Length; i++)
        {
            Complex term = Registers<TLanes, T>.Get(product, i);
            own[unknowns[i]] += grid.Round(term.Real, term.Imaginary);
        }
    }

    /// <summary>Finds the rows of an unknown among some blocks.</summary>
    private sealed class RowIndex
    {
        private readonly (NearBlock<TLanes, T> Block, int Row)[] rows;
        private readonly Preimages ofUnknown;
        private readonly int count;

        public RowIndex(NearBlock<TLanes, T>[] blocks, int unknowns)
        {
            rows = [.. from block in blocks from row in Enumerable.Range(0, block.Rows) select (block, row)];
            (ofUnknown, count) = (new(Array.ConvertAll(rows, row => row.Block.Unknowns[row.Row]), unknowns), unknowns);
        }

        public NearEntries CreateEntries()
        {
            // One more than each unknown's place in the square, so that 0 means none.
            var places = new int[count];
            return (unknowns, square) =>
            {
                for (int place = 0; place < unknowns.Length; place++)
                {
                    places[unknowns[place]] = place + 1;
                }

                foreach (int unknown in unknowns)
                {
                    foreach (int row in ofUnknown[unknown])
                    {
                        rows[row].Block.AddRow(rows[row].Row, places, square);
                    }
                }

                foreach (int unknown in unknowns)
                {
                    places[unknown] = 0;
                }
            };
        }
    }
}
