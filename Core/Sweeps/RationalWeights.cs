using AbemCluster.Hardware;
using MathNet.Numerics.LinearAlgebra;

namespace AbemCluster.Sweeps;

/// <summary>
/// Rational interpolation of vectors u_j that are given at wavenumbers k_j. At k, the weights l_j add up to 1, and make
/// the sum of l_j (k - k_j) u_j as small as they can. If u solves (A - k) u = f, that sum is the residual of the sum of
/// l_j u_j, so no mix of the samples does better, and poles come out by themselves.
/// </summary>
internal sealed class RationalWeights
{
    private readonly double[] wavenumbers;
    private readonly Complex[][] inverse;

    /// <param name="wavenumbers">The k_j.</param>
    /// <param name="gram">The inner products of the u_j. It must be positive definite.</param>
    public RationalWeights(double[] wavenumbers, Matrix<Complex> gram) =>
        (this.wavenumbers, inverse) = (wavenumbers, gram.Inverse().ToRowArrays());

    /// <summary>With d_j = 1 / (k - k_j) and the Gram matrix G, l_j is a multiple of d_j (G^-1 d)_j.</summary>
    /// <param name="wavenumber">It is none of the k_j.</param>
    /// <param name="leftOut">A sample that is to get no weight, as if it had not been solved.</param>
    public Complex[] At(double wavenumber, int? leftOut = null)
    {
        Complex[] d = Array.ConvertAll(wavenumbers, own => (Complex)(1 / (wavenumber - own))),
            y = Array.ConvertAll(inverse, row => ComplexVectors.Dot(row, d));
        if (leftOut is { } j)
        {
            ComplexVectors.AddMultiple(y, -y[j] / inverse[j][j], Array.ConvertAll(inverse, row => row[j]));
        }

        Complex sum = ComplexVectors.Dot(d, y);
        return [.. d.Zip(y, (a, b) => a * b / sum)];
    }
}
