using System.Runtime.CompilerServices;
using AbemCluster.Geometry;

namespace AbemCluster.Integration;

/// <summary>
/// The Bernstein polynomials of one degree on a simplex: n! / (a! b! c!) times the powers a, b, c of the barycentric
/// coordinates. They add up to 1. They are ordered by c and then by b, so a segment's come first among a triangle's.
/// </summary>
internal readonly record struct Shape(int Dimension, int Degree)
{
    /// <summary>The most functions of any shape in use: the quartics of a triangle.</summary>
    public const int MostFunctions = 15;

    /// <summary>The value at a point.</summary>
    public static Shape Point => new(0, 0);

    public static Shape Constant => new(2, 0);

    /// <summary>The three barycentric coordinates; those of corners that a simplex lacks are 0.</summary>
    public static Shape Affine => new(2, 1);

    public int Count
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Dimension == 2 ? (Degree + 1) * (Degree + 2) / 2 : (Dimension * Degree) + 1;
    }

    public Shape Lower => this with { Degree = Degree - 1 };

    public Shape Higher => this with { Degree = Degree + 1 };

    public ShapeTable Table => ShapeTable.Of(this);

    /// <summary>The function with the powers b and c.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Index(int b, int c) => (c * ((2 * Degree) + 3 - c) / 2) + b;

    public double Value(int function, Point3 barycentric)
    {
        Span<double> values = stackalloc double[Count];
        Values(barycentric, values);
        return values[function];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Values(Point3 barycentric, Span<double> values)
    {
        if (this is { Dimension: 2, Degree: 1 })
        {
            (values[0], values[1], values[2]) = barycentric;
        }
        else
        {
            Blossom([barycentric, barycentric], Degree, 0, values);
        }
    }

    /// <summary>
    /// Each function on a cell with the given corners, in the cell's own functions: at [cell's * Count + whole's].
    /// </summary>
    public void Restrict(ReadOnlySpan<Point3> corners, Span<double> matrix)
    {
        for (int c = 0; c <= (Dimension == 2 ? Degree : 0); c++)
        {
            for (int b = 0; b + c <= Degree; b++)
            {
                Blossom(corners, b, c, matrix.Slice(Index(b, c) * Count, Count));
            }
        }
    }

    /// <summary>
    /// The coefficients of a product of linear forms: b factors are the second point, c the third, the rest the first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Blossom(ReadOnlySpan<Point3> points, int seconds, int thirds, Span<double> values)
    {
        values[..Count].Clear();
        values[0] = 1;
        for (int factor = 0; factor < Degree; factor++)
        {
            var point = points[
                factor < seconds ? 1
                : factor < seconds + thirds ? 2
                : 0
            ];
            for (int c = Dimension == 2 ? factor + 1 : 0; c >= 0; c--)
            {
                for (int b = factor + 1 - c, at = Index(b, c); b >= 0; b--, at--)
                {
                    values[at] =
                        (point.X * values[at])
                        + (b > 0 ? point.Y * values[at - 1] : 0)
                        + (c > 0 ? point.Z * values[Index(b, c - 1)] : 0);
                }
            }
        }
    }
}
