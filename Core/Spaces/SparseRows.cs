using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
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

    public Complex[] Times(Complex[] x) => Times(x, GC.AllocateUninitializedArray<Complex>(Count));

    /// <summary>Overwrites an array with the product, and returns it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex[] Times(Complex[] x, Complex[] product)
    {
        Span<Vector128<double>> operand = ComplexVectors.Pairs(x),
            sums = ComplexVectors.Pairs(product);
        for (int row = 0; row < sums.Length; row++)
        {
            var sum = Vector128<double>.Zero;
            foreach (ref readonly var entry in this[row])
            {
                sum += entry.Value * operand[entry.Column];
            }

            sums[row] = sum;
        }

        return product;
    }

    /// <summary>The same with the transpose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex[] TransposeTimes(Complex[] x, Complex[] product)
    {
        Array.Clear(product);
        Span<Vector128<double>> operand = ComplexVectors.Pairs(x),
            sums = ComplexVectors.Pairs(product);
        for (int row = 0; row < Count; row++)
        {
            foreach (ref readonly var entry in this[row])
            {
                sums[entry.Column] += entry.Value * operand[row];
            }
        }

        return product;
    }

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
