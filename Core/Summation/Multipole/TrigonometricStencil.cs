using MathNet.Numerics.LinearAlgebra;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// Interpolation of a pattern along an angle, exact for a few frequencies across its band. Lagrange's weights damp
/// every frequency, and that loss adds up over the levels of the tree. These err less, and to both sides.
/// </summary>
internal static class TrigonometricStencil
{
    /// <summary>
    /// The frequencies are Chebyshev's nodes up to this times k times the box's side. Its corners reach 0.87, but few
    /// points lie there.
    /// </summary>
    private const double Band = 0.66;

    /// <summary>The system of a wider stencil is singular in double precision, so it takes Lagrange's.</summary>
    private const int Widest = 12;

    /// <summary>The weight of each node's value.</summary>
    /// <param name="offsets">The angles from the wanted direction to an even number of nodes.</param>
    /// <param name="phase">k times the side of the box.</param>
    public static double[] Weights(double[] offsets, double phase)
    {
        int width = offsets.Length;
        if (width > Widest)
        {
            var weights = new double[width];
            new LagrangeStencil(offsets).Weights(0, weights);
            return weights;
        }

        // For each frequency m, the weights take cos(m offset) to 1 and sin(m offset) to 0.
        var waves = CreateMatrix.Dense<double>(width, width);
        for (int row = 0; row < width; row += 2)
        {
            double frequency = Band * phase * double.CosPi((row + 1.0) / (2 * width));
            for (int node = 0; node < width; node++)
            {
                (waves[row + 1, node], waves[row, node]) = Math.SinCos(frequency * offsets[node]);
            }
        }

        return [.. waves.LU().Solve(CreateVector.Dense(width, row => 1.0 - (row % 2)))];
    }
}
