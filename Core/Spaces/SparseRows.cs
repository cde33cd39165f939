using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AbemCluster.Hardware;

namespace AbemCluster.Spaces;

internal readonly record struct SparseEntry(int Column, double Value);

/// <summary>A real sparse matrix that grows row by row. A row keeps its entries in the order they were added.</summary>
internal sealed class SparseRows
{
    private readonly List<int> starts = [0];
    private readonly List<SparseEntry> entries = [];

    public int Count => starts.Count - 1;

    public int ColumnCount { get; private set; }

    public ReadOnlySpan<SparseEntry> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => CollectionsMarshal.AsSpan(entries)[starts[row]..starts[row + 1]];
    }

    public void Add(params ReadOnlySpan<SparseEntry> row)
    {
        foreach (var entry in row)
        {
            entries.Add(entry);
            ColumnCount = Math.Max(ColumnCount, entry.Column + 1);
        }

        starts.Add(entries.Count);
    }

    private Complex RowTimes(int row, ReadOnlySpan<Complex> x)
    {
        Complex sum = 0;
        foreach (var (column, value) in this[row])
        {
            sum += ComplexVectors.Times(value, x[column]);
        }

        return sum;
    }

    public Complex[] Times(Complex[] x) => [.. Enumerable.Range(0, Count).Select(row => RowTimes(row, x))];

    public SparseRows Transposed()
    {
        var transposed = new SparseRows { ColumnCount = Count };
        var places = new int[ColumnCount + 1];
        entries.ForEach(entry => places[entry.Column + 1]++);
        for (int column = 0; column < ColumnCount; column++)
        {
            transposed.starts.Add(places[column + 1] += places[column]);
        }

        CollectionsMarshal.SetCount(transposed.entries, entries.Count);
        for (int row = 0; row < Count; row++)
        {
            foreach (var (column, value) in this[row])
            {
                transposed.entries[places[column]++] = new(row, value);
            }
        }

        return transposed;
    }
}
