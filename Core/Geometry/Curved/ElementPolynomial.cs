using System.Runtime.CompilerServices;

namespace AbemCluster.Geometry;

/// <summary>
/// A polynomial map from a point, a segment or a triangle into space, through given points on an even lattice. With u
/// and v the second and third barycentric coordinate, it is the sum of c(i, j) u^i v^j.
/// </summary>
internal sealed class ElementPolynomial
{
    /// <summary>Differences on an even lattice lose a bit for each degree, so a higher one gains nothing.</summary>
    public const int HighestDegree = 16;

    private readonly Point3[] coefficients;

    /// <param name="dimension">That of the simplex.</param>
    /// <param name="degree">At least 1.</param>
    /// <param name="points">The image of each node of the <see cref="Lattice"/>.</param>
    public ElementPolynomial(int dimension, int degree, ReadOnlySpan<Point3> points)
    {
        (Dimension, Degree, Origin) = (dimension, dimension == 0 ? 0 : degree, points[0]);
        coefficients = new Point3[points.Length];
        for (int node = 0; node < points.Length; node++)
        {
            coefficients[node] = points[node] - Origin;
        }

        DivideDifferences();
        ExpandProducts();
    }

    public int Dimension { get; }

    public int Degree { get; }

    /// <summary>The image of the first corner. The coefficients are relative to it.</summary>
    public Point3 Origin { get; }

    /// <summary>c(i, j), ordered by j and then by i.</summary>
    public ReadOnlySpan<Point3> Coefficients => coefficients;

    /// <summary>The highest j.</summary>
    public int LastRow => Dimension == 2 ? Degree : 0;

    public static int NodeCount(int dimension, int degree) =>
        dimension == 2 ? (degree + 1) * (degree + 2) / 2 : (dimension * degree) + 1;

    /// <summary>The barycentric nodes with u = i / degree and v = j / degree, ordered by j and then by i.</summary>
    public static Point3[] Lattice(int dimension, int degree)
    {
        var (nodes, next) = (new Point3[NodeCount(dimension, degree)], 0);
        for (int j = 0; next < nodes.Length; j++)
        {
            for (int i = 0; i + j <= degree && next < nodes.Length; i++)
            {
                nodes[next++] = new((double)(degree - i - j) / degree, (double)i / degree, (double)j / degree);
            }
        }

        return nodes;
    }

    /// <summary>Interpolates a function of the barycentric coordinates.</summary>
    public static ElementPolynomial Through(int dimension, int degree, Func<Point3, Point3> position) =>
        new(dimension, degree, [.. Lattice(dimension, degree).Select(position)]);

    public Point3 Position(Point3 node) => Origin + At(node).Offset;

    /// <summary>The image of a node less the <see cref="Origin"/>, and its derivatives in u and in v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Point3 Offset, Point3 AlongU, Point3 AlongV) At(Point3 node)
    {
        Point3 offset = default,
            alongU = default,
            alongV = default;
        var (u, v) = (node.Y, node.Z);
        for (int j = LastRow, next = coefficients.Length; j >= 0; j--)
        {
            Point3 row = coefficients[--next],
                slope = default;
            for (int i = Degree - j - 1; i >= 0; i--)
            {
                (slope, row) = ((u * slope) + row, (u * row) + coefficients[--next]);
            }

            (alongV, alongU, offset) = ((v * alongV) + offset, (v * alongU) + slope, (v * offset) + row);
        }

        return (offset, alongU, alongV);
    }

    private int Index(int i, int j) => (j * ((2 * Degree) + 3 - j) / 2) + i;

    /// <summary>From the values to Newton's form, whose factors are u - i / degree and v - j / degree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DivideDifferences()
    {
        for (int order = 1; order <= Degree; order++)
        {
            for (int j = 0; j <= LastRow; j++)
            {
                for (int i = Degree - j; i >= order; i--)
                {
                    Divide(Index(i, j), Index(i - 1, j), order);
                }
            }
        }

        for (int order = 1; order <= LastRow; order++)
        {
            for (int j = LastRow; j >= order; j--)
            {
                for (int i = 0; i + j <= Degree; i++)
                {
                    Divide(Index(i, j), Index(i, j - 1), order);
                }
            }
        }

        void Divide(int node, int before, int order) =>
            coefficients[node] = (double)Degree / order * (coefficients[node] - coefficients[before]);
    }

    /// <summary>From Newton's form to powers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ExpandProducts()
    {
        for (int root = Degree - 1; root > 0; root--)
        {
            for (int j = 0; j <= LastRow; j++)
            {
                for (int i = root; i + j < Degree; i++)
                {
                    coefficients[Index(i, j)] -= (double)root / Degree * coefficients[Index(i + 1, j)];
                }
            }
        }

        for (int root = LastRow - 1; root > 0; root--)
        {
            for (int j = root; j < LastRow; j++)
            {
                for (int i = 0; i + j < Degree; i++)
                {
                    coefficients[Index(i, j)] -= (double)root / Degree * coefficients[Index(i, j + 1)];
                }
            }
        }
    }
}
