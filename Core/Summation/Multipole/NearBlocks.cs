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
/// <param name="Tiles">The runs of cells that make one block each.</param>
internal sealed record NearLayout(NearRows Rows, NearLeaves Leaves, bool Packs, Range[] Tiles)
{
    public ElementEntries Local { get; init; } = (_, _) => { };
}

/// <summary>A patch's stored <see cref="NearPairs"/>.</summary>
internal interface INearBlocks : INearMatrix
{
    long Bytes { get; }

    /// <inheritdoc cref="IBlocks.LargestEntry"/>
    double LargestEntry { get; }

    Task AssembleAsync(CancellationToken cancellation);

    /// <inheritdoc cref="IBlocks.MarkUnknowns"/>
    void MarkUnknowns(bool[] touched);

    /// <summary>The work of adding the blocks' part of a product to some sums, as terms on a grid.</summary>
    Backlog Products(Complex[] x, SummationGrid grid, ThreadSums sums, Collectives patches);
}

internal sealed class NearBlocks<TLanes, T>(NearLayout layout, Arena arena) : INearBlocks
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private NearBlock<TLanes, T>[] blocks = [];
    private AlignedBuffer<T>[] scratch = [];

    public long Bytes => blocks.Sum(block => block.Bytes);

    public double LargestEntry => blocks.Select(block => block.LargestEntry).Aggregate(0.0, Math.Max);

    public bool Include(ElementEntries terms)
    {
        layout = layout with { Local = terms };
        return true;
    }

    public async Task AssembleAsync(CancellationToken cancellation)
    {
        blocks = new NearBlock<TLanes, T>[layout.Tiles.Length];
        await WorkerPool.ForAsync(
            blocks.Length,
            () => new NearBlockWriter<TLanes, T>(layout, arena),
            (tile, writer) => blocks[tile] = writer.Write(layout.Tiles[tile]),
            cancellation
        );
        int longest = Lanes.RoundUp(blocks.Select(block => block.Unknowns.Length).DefaultIfEmpty().Max());
        scratch = WorkerPool.OneEach(() => new AlignedBuffer<T>(4 * longest));
    }

    public void MarkUnknowns(bool[] touched) =>
        Array.ForEach(blocks, block => Array.ForEach(block.Unknowns, unknown => touched[unknown] = true));

    public Backlog Products(Complex[] x, SummationGrid grid, ThreadSums sums, Collectives patches) =>
        new(
            blocks.Length,
            (block, worker) => Multiply(blocks[block], x, grid, sums[worker], worker),
            Work.Near,
            patches
        );

    public Func<NearEntries> Entries(SummationGrid grid) =>
        new RowIndex(blocks, layout.Rows.Pairs.Rows.Functionals.Tree.Length, grid).CreateEntries;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Multiply(NearBlock<TLanes, T> block, Complex[] x, SummationGrid grid, Complex[] own, int worker)
    {
        var (unknowns, length) = (block.Unknowns, 2 * Lanes.RoundUp(block.Unknowns.Length));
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
        private readonly SummationGrid grid;

        public RowIndex(NearBlock<TLanes, T>[] blocks, int unknowns, SummationGrid grid)
        {
            this.grid = grid;
            rows = [.. from block in blocks from row in Enumerable.Range(0, block.Rows) select (block, row)];
            (ofUnknown, count) = (new(Array.ConvertAll(rows, row => row.Block.Unknowns[row.Row]), unknowns), unknowns);
        }

        public NearEntries CreateEntries()
        {
            // One more than each unknown's place in the square, so that 0 means none.
            var places = new int[count];
            return (unknowns, square) =>
            {
                (int Place, int Unknown)[] known =
                [
                    .. unknowns.ToArray().Index().Where(one => one.Item != Space.NoUnknown),
                ];
                Array.ForEach(known, one => places[one.Unknown] = one.Place + 1);
                foreach (var (_, unknown) in known)
                {
                    foreach (int row in ofUnknown[unknown])
                    {
                        rows[row].Block.AddRow(rows[row].Row, places, square, grid);
                    }
                }

                Array.ForEach(known, one => places[one.Unknown] = 0);
            };
        }
    }
}
