using AbemCluster.Hardware;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearRegression;

namespace AbemCluster.Sweeps;

/// <summary>
/// A vector's Gram matrix at the samples, without the trend of its norm. The trend is a parabola in log k and log norm.
/// Otherwise the samples with the smallest norm would get nearly all weight.
/// </summary>
internal sealed class Trend
{
    private readonly double[] parabola,
        atSamples;
    private readonly Complex[][] rows;

    /// <param name="wavenumbers">Those of the samples.</param>
    /// <param name="gram">The vector's inner products there.</param>
    /// <param name="leastNorm">A smaller norm counts as this.</param>
    public Trend(double[] wavenumbers, Matrix<Complex> gram, double leastNorm)
    {
        parabola = Fit.Polynomial(
            Array.ConvertAll(wavenumbers, Math.Log),
            [.. gram.Diagonal().Select(square => Math.Log(Math.Max(Math.Sqrt(square.Real), leastNorm)))],
            Math.Min(2, wavenumbers.Length - 1),
            DirectRegressionMethod.QR
        );
        atSamples = Array.ConvertAll(wavenumbers, At);
        Gram = gram.MapIndexed((i, j, product) => product / (atSamples[i] * atSamples[j]));
        rows = Gram.ToRowArrays();
    }

    public Matrix<Complex> Gram { get; }

    public double At(double wavenumber) => Math.Exp(Polynomial.Evaluate(Math.Log(wavenumber), parabola));

    /// <summary>From the weights of the samples without the trend to those of the samples as they are.</summary>
    public Complex[] Restore(double wavenumber, Complex[] weights)
    {
        double here = At(wavenumber);
        return [.. weights.Zip(atSamples, (weight, there) => here / there * weight)];
    }

    /// <summary>The norm of a sum of the samples without the trend.</summary>
    public double Norm(Complex[] weights) =>
        Math.Sqrt(
            ComplexVectors
                .InnerProduct(weights, Array.ConvertAll(rows, row => ComplexVectors.Dot(row, weights)))
                .Magnitude
        );
}
