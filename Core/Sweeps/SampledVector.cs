using AbemCluster.Hardware;
using MathNet.Numerics.LinearAlgebra;

namespace AbemCluster.Sweeps;

/// <summary>A vector that depends on k, at a sweep's samples.</summary>
/// <param name="ofSample">Gives it for a sample.</param>
/// <param name="knownFactor">Gives a factor of each value at any k. Only what is left is interpolated.</param>
internal sealed class SampledVector(Func<Sample, Complex[]> ofSample, Func<double, Complex[]> knownFactor)
{
    private readonly List<Complex[]> reduced = [];

    /// <summary>Row i holds the inner products of sample i with those up to it.</summary>
    private readonly List<Complex[]> products = [];

    /// <summary>The values at each sample, without the known factor.</summary>
    public IReadOnlyList<Complex[]> Reduced => reduced;

    /// <summary>Takes in the samples that are new. Their order must stay the same.</summary>
    public SampledVector Update(IReadOnlyList<Sample> samples)
    {
        reduced.AddRange([
            .. samples
                .Skip(reduced.Count)
                .Select(sample =>
                    ofSample(sample).Zip(knownFactor(sample.Wavenumber), (value, factor) => value / factor).ToArray()
                ),
        ]);
        return this;
    }

    public Matrix<Complex> Gram()
    {
        for (int row = products.Count; row < reduced.Count; row++)
        {
            products.Add([.. reduced.Take(row + 1).Select(other => ComplexVectors.InnerProduct(reduced[row], other))]);
        }

        return CreateMatrix.Dense(reduced.Count, reduced.Count, (i, j) =>
            j <= i ? products[i][j] : Complex.Conjugate(products[j][i])
        );
    }

    /// <summary>The sum of the samples times some weights, with the known factor at a wavenumber.</summary>
    public Complex[] At(double wavenumber, Complex[] weights)
    {
        var sum = new Complex[reduced[0].Length];
        foreach (var (weight, values) in weights.Zip(reduced))
        {
            ComplexVectors.AddMultiple(sum, weight, values);
        }

        return [.. sum.Zip(knownFactor(wavenumber), Complex.Multiply)];
    }
}
