using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;

namespace AbemCluster.Equations;

/// <summary>
/// How an element's residuals r of the value and r' of the normal derivative enter its indicator. The field misses the
/// condition p u + q d_n u = g by p r + q r', and that alone decides its error. So eta(T)^2 is h |grad r|^2 on a soft
/// surface, and h |r'|^2 on a hard one.
/// </summary>
/// <param name="P">The weight of r.</param>
/// <param name="Q">The weight of r', which is taken along the element's normal.</param>
/// <param name="TwoSided">Whether the condition holds on both sides, so that p r - q r' counts too.</param>
internal readonly record struct ResidualWeights(Complex P, Complex Q, bool TwoSided = false)
{
    public static ResidualWeights Soft => new(1, 0);

    public static ResidualWeights Hard => new(0, 1);

    /// <summary>Between two fluids both equations count alike, on an element of some size.</summary>
    public static ResidualWeights OfBothTraces(double size) => new(4 / size, 1, TwoSided: true);

    /// <summary>eta(T)^2 / (h |T|), for the coefficients of r and then of r' in some shape functions.</summary>
    public double MeanSquare(Mesh mesh, int element, Shape shape, ReadOnlySpan<Complex> residuals)
    {
        ReadOnlySpan<Complex> value = residuals[..shape.Count],
            slope = residuals[shape.Count..];
        if (Q == 0)
        {
            return P == 0 ? 0 : GradientSquare(mesh, element, shape, value);
        }

        // A function of mean 0 on an element is about h / 4 times its gradient.
        double front = MissSquare(shape, value, slope, Q),
            scale = ComplexVectors.Square(Q) + ComplexVectors.Square(P * mesh.Size(element) / 4);
        return (TwoSided ? (front + MissSquare(shape, value, slope, -Q)) / 2 : front) / scale;
    }

    /// <summary>The mean of |grad u|^2. The curl is as long as the gradient.</summary>
    private static double GradientSquare(Mesh mesh, int element, Shape shape, ReadOnlySpan<Complex> u)
    {
        var table = shape.Lower.Table;
        Span<Complex> curl = stackalloc Complex[shape.Lower.Count];
        double sum = 0;
        for (int axis = mesh.FirstCurlAxis; axis < 3; axis++)
        {
            table.Curl(mesh.Elements[element], axis, u, curl);
            sum += table.MeanSquare(curl);
        }

        return sum;
    }

    private double MissSquare(Shape shape, ReadOnlySpan<Complex> value, ReadOnlySpan<Complex> slope, Complex q)
    {
        Span<Complex> miss = stackalloc Complex[value.Length];
        for (int function = 0; function < miss.Length; function++)
        {
            miss[function] = (P * value[function]) + (q * slope[function]);
        }

        return shape.Table.MeanSquare(miss);
    }
}
