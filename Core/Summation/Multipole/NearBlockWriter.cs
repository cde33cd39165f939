using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AbemCluster.Hardware;
using AbemCluster.Spaces;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// Adds up the <see cref="INearRow"/>s of a run of cells to a <see cref="NearBlock{TLanes, T}"/>. Each pair of cells is
/// integrated once, in the run of the earlier. An instance serves one thread.
/// </summary>
internal sealed unsafe class NearBlockWriter<TLanes, T>(NearLayout layout, Arena arena)
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int None = -1;

    private readonly INearRow row = layout.Rows.Create();
    private readonly NearPairs near = layout.Rows.Pairs;
    private readonly NearLeaves leaves = layout.Leaves;
    private readonly CellFunctions functions = layout.Rows.Pairs.Rows.Functions;

    /// <summary>A pair is left out if neither of its cells is among so many first ones.</summary>
    private readonly int leading = layout.Rows.Mesh.Order.Leading;

    /// <summary>For each cell, one more than the last test that it was tried with.</summary>
    private readonly int[] tried = new int[layout.Rows.Pairs.Rows.Cells.Length];
    private readonly List<NearPair> pairs = [];
    private readonly List<int> starts = [];

    /// <summary>The block's unknowns, those of its rows first, and the number of each in the block.</summary>
    private readonly List<int> unknowns = [];
    private readonly Dictionary<int, int> numbers = [];

    /// <summary>For each row and each register of columns, where its entries begin among the values.</summary>
    private int[] places = [];
    private AlignedBuffer<T> values = new(0);
    private int rowCount,
        registers,
        used;

    public NearBlock<TLanes, T> Write(Range cells)
    {
        FindPairs(cells);
        Number(cells);
        for (int test = cells.Start.Value, place = 0; test < cells.End.Value; test++, place++)
        {
            WorkerPool.ThrowIfCancelled();
            var own = CollectionsMarshal.AsSpan(pairs)[starts[place]..starts[place + 1]];
            if (!own.IsEmpty)
            {
                Scatter(test, own, row.Blocks(test, own));
            }

            layout.Local(layout.Rows.Mesh.ElementsInSpatialOrder[test], (i, j, value) =>
                Add(numbers[i], numbers[j], 0.5, value)
            );
        }

        if (leaves.HasFarBlocks)
        {
            DropFarEntries();
        }

        return new([.. unknowns], rowCount, places.AsSpan(0, rowCount * registers), values.Start, layout.Packs, arena);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindPairs(Range cells)
    {
        pairs.Clear();
        starts.Clear();
        starts.Add(0);
        List<int> own = [];
        for (int test = cells.Start.Value; test < cells.End.Value; test++, own.Clear())
        {
            for (int function = 0; function < functions.Count; function++)
            {
                if (
                    functions[test, function].Item is var unknown and not Space.NoUnknown
                    && leaves.LeafOf(unknown) is var leaf
                    && !own.Contains(leaf)
                )
                {
                    own.Add(leaf);
                    Array.ForEach(leaves.Neighbours[leaf], other => Try(test, leaves.Leaves[other].Cells));
                }
            }

            // The leaves depend on the patch's halo, and the order of the sums must not.
            CollectionsMarshal.AsSpan(pairs)[starts[^1]..].Sort(static (a, b) => a.Trial - b.Trial);
            starts.Add(pairs.Count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Try(int test, int[] trials)
    {
        foreach (int trial in trials)
        {
            if (Math.Min(test, trial) < leading && tried[trial] != test + 1)
            {
                tried[trial] = test + 1;
                near.AddIfNear(test, trial, pairs);
            }
        }
    }

    /// <summary>Numbers the unknowns cell by cell, so that a register of columns is compact in space.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Number(Range cells)
    {
        unknowns.Clear();
        numbers.Clear();
        Array.ForEach(cells.Indices(), Number);
        rowCount = unknowns.Count;
        Array.ForEach(Indexing.SortedSet(pairs.ConvertAll(pair => pair.Trial).ToArray()), Number);
        (registers, used) = ((unknowns.Count + TLanes.Count - 1) / TLanes.Count, 0);
        places = places.Length < rowCount * registers ? new int[rowCount * registers] : places;
        places.AsSpan(0, rowCount * registers).Fill(None);
    }

    private void Number(int cell)
    {
        for (int function = 0; function < functions.Count; function++)
        {
            if (
                functions[cell, function].Item is var unknown and not Space.NoUnknown
                && numbers.TryAdd(unknown, unknowns.Count)
            )
            {
                unknowns.Add(unknown);
            }
        }
    }

    private void Find(int cell, Span<(int Number, double Weight)> own)
    {
        for (int function = 0; function < own.Length; function++)
        {
            var (unknown, weight) = functions[cell, function];
            own[function] = (unknown == Space.NoUnknown ? None : numbers[unknown], weight);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(int test, ReadOnlySpan<NearPair> own, ReadOnlySpan<Complex> blocks)
    {
        Span<(int Number, double Weight)> tests = stackalloc (int, double)[functions.Count],
            trials = stackalloc (int, double)[functions.Count];
        Find(test, tests);
        int entry = 0;
        foreach (var pair in own)
        {
            Find(pair.Trial, trials);
            foreach (var (i, ofTest) in tests)
            {
                foreach (var (j, ofTrial) in trials)
                {
                    ref readonly var moment = ref blocks[entry++];
                    if (i != None && j != None && moment != default)
                    {
                        Add(i, j, ofTest * ofTrial, moment);
                    }
                }
            }
        }
    }

    /// <summary>An entry stands for its transpose too, so it goes to the upper triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int i, int j, double factor, in Complex term)
    {
        T* value = Entry(Math.Min(i, j), Math.Max(i, j));
        value[0] += T.CreateTruncating(factor * term.Real);
        value[TLanes.Count] += T.CreateTruncating(factor * term.Imaginary);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T* Entry(int i, int j)
    {
        ref int place = ref places[(i * registers) + (int)((uint)j / (uint)TLanes.Count)];
        if (place == None)
        {
            (place, used) = (used, checked(used + (2 * TLanes.Count)));
            values = values.Span.Length < used ? values.Grown(used) : values;
            TLanes.Store(default, values.Start + place);
            TLanes.Store(default, values.Start + place + TLanes.Count);
        }

        return values.Start + place + (j & (TLanes.Count - 1));
    }

    /// <summary>A cell's functions may lie in several clusters, of which some make a block of low rank.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DropFarEntries()
    {
        for (int i = 0; i < rowCount; i++)
        {
            int[] neighbours = leaves.Neighbours[leaves.LeafOf(unknowns[i])];
            for (int register = 0; register < registers; register++)
            {
                ref int place = ref places[(i * registers) + register];
                bool keeps = false;
                for (
                    int j = register * TLanes.Count, end = Math.Min(unknowns.Count, j + TLanes.Count);
                    j < end && place != None;
                    j++
                )
                {
                    T* value = Entry(i, j);
                    if (neighbours.AsSpan().BinarySearch(leaves.LeafOf(unknowns[j])) < 0)
                    {
                        value[0] = value[TLanes.Count] = T.Zero;
                    }

                    keeps |= value[0] != T.Zero || value[TLanes.Count] != T.Zero;
                }

                place = keeps ? place : None;
            }
        }
    }
}
