using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Cad;

/// <summary>
/// The CAD surface near a triangle, as a polynomial height over the triangle's plane. It is a least-squares fit to
/// points of the surface, so it does not depend on the parameters by which Gmsh placed them.
/// </summary>
internal sealed class HeightFit
{
    /// <summary>One less than the order of Gmsh's triangles, which leaves nine nodes to spare.</summary>
    private const int Degree = ChartFit.Degree - 1,
        Terms = (Degree + 1) * (Degree + 2) / 2;

    /// <summary>The weight that holds down the coefficients that the points of a thin triangle leave open.</summary>
    private const double Damping = 1e-7;

    /// <summary>Relative to the triangle: heights below this are those of a plane.</summary>
    private const double Rounding = 1e-11;

    private readonly Point3 origin,
        alongX,
        alongY,
        normal;
    private readonly double[] coefficients = [];

    public HeightFit(in Simplex triangle, Point3[] points)
    {
        (origin, normal) = (triangle.Centroid, triangle.AreaVector.Unit());
        alongX = 1 / triangle.Radius * (triangle.B - triangle.A).Unit();
        alongY = normal.Cross(alongX);
        Residual = points.Max(point => Math.Abs(Gap(point)));
        if (Residual > Rounding * triangle.Radius)
        {
            coefficients = Solve(points);
            Residual = points.Max(point => Math.Abs(Gap(point)));
        }
    }

    /// <summary>The largest gap at the points. It is not a number if the triangle has no area.</summary>
    public double Residual { get; }

    /// <summary>How far a point lies above the fitted surface.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Gap(Point3 point)
    {
        Point3 offset = point - origin;
        double x = offset.Dot(alongX),
            y = offset.Dot(alongY),
            height = 0;
        for (int j = Degree, term = coefficients.Length; term > 0; j--)
        {
            double row = 0;
            for (int i = Degree - j; i >= 0; i--)
            {
                row = (row * x) + coefficients[--term];
            }

            height = (height * y) + row;
        }

        return offset.Dot(normal) - height;
    }

    public Point3 Project(Point3 point) => point - (Gap(point) * normal);

    /// <summary>The coefficients of x^i y^j, ordered by j and then by i.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Solve(Point3[] points)
    {
        int rows = points.Length + Terms;
        var matrix = new double[rows * (Terms + 1)];
        for (int row = 0; row < points.Length; row++)
        {
            Point3 offset = points[row] - origin;
            var (x, y, first) = (offset.Dot(alongX), offset.Dot(alongY), 1.0);
            matrix[(rows * Terms) + row] = offset.Dot(normal);
            for (int j = 0, term = 0; j <= Degree; j++, first *= y)
            {
                double power = first;
                for (int i = 0; i + j <= Degree; i++, power *= x)
                {
                    matrix[(rows * term++) + row] = power;
                }
            }
        }

        for (int term = 0; term < Terms; term++)
        {
            matrix[(rows * term) + points.Length + term] = Damping;
        }

        return LeastSquares(matrix, rows);
    }

    /// <summary>
    /// Modified Gram-Schmidt on a matrix in columns, of which the last is the right-hand side. MathNet's QR would take
    /// longer than Gmsh does.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] LeastSquares(double[] matrix, int rows)
    {
        var (shares, solution) = (new double[Terms, Terms + 1], new double[Terms]);
        for (int i = 0; i < Terms; i++)
        {
            var column = matrix.AsSpan(rows * i, rows);
            double square = TensorPrimitives.Dot(column, column);
            for (int j = i + 1; j <= Terms; j++)
            {
                var later = matrix.AsSpan(rows * j, rows);
                shares[i, j] = TensorPrimitives.Dot(column, later) / square;
                TensorPrimitives.MultiplyAdd(column, -shares[i, j], later, later);
            }
        }

        for (int i = Terms - 1; i >= 0; i--)
        {
            solution[i] = shares[i, Terms];
            for (int j = i + 1; j < Terms; j++)
            {
                solution[i] -= shares[i, j] * solution[j];
            }
        }

        return solution;
    }
}
