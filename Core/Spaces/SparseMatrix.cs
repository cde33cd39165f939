using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using AbemCluster.Hardware;

namespace AbemCluster.Spaces;

/// <summary>Lists the entries of a matrix, as row, column and value.</summary>
internal delegate void SparseEntries(Action<int, int, Complex> add);

/// <summary>A complex sparse matrix on the unknowns of a basis, summed from terms of single elements.</summary>
internal sealed class SparseMatrix
{
    private readonly int[] starts,
        columns;
    private readonly Complex[] values;

    /// <summary>Entries at one place are added up. They are listed twice, first to count them.</summary>
    public SparseMatrix(int rows, SparseEntries list)
    {
        var room = new int[rows + 1];
        list((row, _, _) => room[row + 1]++);
        for (int row = 0; row < rows; row++)
        {
            room[row + 1] += room[row];
        }

        var (lengths, loose, sums) = (new int[rows], new int[room[rows]], new Complex[room[rows]]);
        list(
            (row, column, value) =>
            {
                int known = loose.AsSpan(room[row], lengths[row]).IndexOf(column),
                    place = room[row] + (known < 0 ? lengths[row]++ : known);
                (loose[place], sums[place]) = (column, sums[place] + value);
            }
        );
        (starts, columns, values) = (new int[rows + 1], new int[lengths.Sum()], new Complex[lengths.Sum()]);
        for (int row = 0; row < rows; row++)
        {
            starts[row + 1] = starts[row] + lengths[row];
            Array.Copy(loose, room[row], columns, starts[row], lengths[row]);
            Array.Copy(sums, room[row], values, starts[row], lengths[row]);
        }
    }

    /// <summary>The column of each entry.</summary>
    public int[] Columns => columns;

    /// <summary>sum += A x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProduct(Complex[] x, Complex[] sum)
    {
        Span<Vector128<double>> operand = ComplexVectors.Pairs(x),
            sums = ComplexVectors.Pairs(sum);
        for (int row = 0; row < sums.Length; row++)
        {
            var total = sums[row];
            for (int place = starts[row]; place < starts[row + 1]; place++)
            {
                total += ComplexVectors.Times(values[place], operand[columns[place]]);
            }

            sums[row] = total;
        }
    }
}
