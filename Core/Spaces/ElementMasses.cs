using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Integration;
using MathNet.Numerics.LinearAlgebra;

namespace AbemCluster.Spaces;

/// <summary>
/// The integrals of products of shape functions over one element, divided by the area of its flat simplex. On a flat
/// element they are those of the <see cref="ShapeTable"/>; on a curved one they hold the Jacobian.
/// </summary>
internal readonly struct ElementMasses
{
    /// <summary>They cost linear time, so they are integrated far better than any operator.</summary>
    private const double Tolerance = 1e-11;

    private readonly Shape shape;

    /// <summary>None if the element is flat.</summary>
    private readonly Matrix<double>? gram;

    public ElementMasses(Mesh mesh, int element, Shape shape) =>
        (this.shape, gram) = (shape, mesh.IsCurved ? Integrate(mesh, element, shape) : null);

    /// <inheritdoc cref="ShapeTable.Gram"/>
    public double[,] Gram => gram?.ToArray() ?? shape.Table.Gram;

    /// <inheritdoc cref="ShapeTable.Projection"/>
    public double[,] Projection => gram?.Inverse().ToArray() ?? shape.Table.Projection;

    /// <summary>These functions times those of one degree less.</summary>
    public double[,] MixedGram => (gram is null ? null : gram * Raising)?.ToArray() ?? shape.Lower.Table.MixedGram;

    /// <summary>The products of two functions of one degree less.</summary>
    public double[,] LowerGram =>
        (gram is null ? null : Raising.TransposeThisAndMultiply(gram * Raising))?.ToArray() ?? shape.Lower.Table.Gram;

    private Matrix<double> Raising => CreateMatrix.DenseOfArray(shape.Lower.Table.Raising);

    /// <summary>The integral of one function alone. The functions add up to 1.</summary>
    public double Of(int function) => gram?.Row(function).Sum() ?? 1.0 / shape.Count;

    /// <summary>
    /// A rule that suits a polynomial of some degree on an element, with the Jacobian in its weights.
    /// </summary>
    public static (Point3 Node, double Weight)[] Rule(Mesh mesh, int element, int degree)
    {
        int ofMap = mesh.Map.Degree(mesh.Elements[element], Tolerance);
        var points = Rules.OfAnyDegree(mesh.Dimension - 1, (int)Math.Ceiling(double.Hypot(degree, ofMap))).Points;
        return mesh.IsCurved
            ? Array.ConvertAll(points, point => (point.Node, point.Weight * mesh.At(element, point.Node).Jacobian))
            : points;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Matrix<double> Integrate(Mesh mesh, int element, Shape shape)
    {
        int count = shape.Count;
        Span<double> values = stackalloc double[count];
        var sums = new double[count * count];
        foreach (var (node, weight) in Rule(mesh, element, 2 * shape.Degree))
        {
            shape.Values(node, values);
            for (int i = 0; i < count; i++)
            {
                double first = weight * values[i];
                for (int j = 0; j <= i; j++)
                {
                    sums[(i * count) + j] += first * values[j];
                }
            }
        }

        return CreateMatrix.Dense(count, count, (i, j) => sums[(Math.Max(i, j) * count) + Math.Min(i, j)]);
    }
}
