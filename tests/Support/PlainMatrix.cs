using AbemCluster.Operators;
using AbemCluster.Spaces;

namespace AbemCluster.Tests.Support;

/// <summary>
/// A matrix filled as one block and multiplied in scalar code, with no patches and no use of symmetry.
/// </summary>
internal sealed class PlainMatrix
{
    private readonly double[] values;
    private readonly int rowCount,
        columnCount;

    public PlainMatrix(IBlockEntries entries, Space space)
        : this(entries, [.. Enumerable.Range(0, space.Count)], [.. Enumerable.Range(0, space.Count)]) { }

    public PlainMatrix(IBlockEntries entries, int[] rows, int[] columns)
    {
        (rowCount, columnCount, values) = (
            rows.Length,
            columns.Length,
            new double[Block.Length(rows.Length, columns.Length)]
        );
        entries.Fill(rows, columns, new Block(values, columnCount));
    }

    public Complex this[int row, int column] => new Block(values, columnCount).Row(row)[column];

    public static Complex Dot(Complex[] a, Complex[] b) =>
        a.Zip(b, Complex.Multiply).Aggregate(Complex.Zero, Complex.Add);

    public Complex[] Times(Complex[] x) =>
        [
            .. Enumerable
                .Range(0, rowCount)
                .Select(row => Dot([.. Enumerable.Range(0, columnCount).Select(column => this[row, column])], x)),
        ];
}
