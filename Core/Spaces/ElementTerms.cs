using AbemCluster.Hardware;

namespace AbemCluster.Spaces;

/// <summary>Lists a small matrix on an element's shape functions as entries of a <see cref="SparseMatrix"/>.</summary>
internal static class ElementTerms
{
    /// <summary>A term of a bilinear form, and if <paramref name="mirrored"/> its transpose too.</summary>
    public static void Mass(
        Action<int, int, Complex> add,
        int element,
        Space rows,
        Space columns,
        Complex factor,
        double[,] matrix,
        bool mirrored = false
    ) => List(element, rows, columns, factor, matrix, (row, column, value) =>
        {
            value *= rows.Scales[row] * columns.Scales[column];
            add(row, column, value);
            if (mirrored)
            {
                add(column, row, value);
            }
        });

    /// <summary>
    /// Calls use(row, column, value) for the shape functions that belong to unknowns, with no scales.
    /// </summary>
    public static void List(
        int element,
        Space rows,
        Space columns,
        Complex factor,
        double[,] matrix,
        Action<int, int, Complex> use
    )
    {
        for (int i = 0; i < rows.Shape.Count && factor != 0; i++)
        {
            for (int j = 0; j < columns.Shape.Count; j++)
            {
                var (row, column) = (rows.Unknown(element, i), columns.Unknown(element, j));
                if (row != Space.NoUnknown && column != Space.NoUnknown)
                {
                    use(row, column, ComplexVectors.Times(matrix[i, j], factor));
                }
            }
        }
    }
}
