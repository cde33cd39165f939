using AbemCluster.Hardware;
using MathNet.Numerics.LinearAlgebra;

namespace AbemCluster.Sweeps;

/// <summary>
/// The one set of <see cref="RationalWeights"/> that serves all of a sweep's outputs, and its trials.
/// </summary>
internal sealed class Interpolant
{
    /// <summary>
    /// The samples on each side of a wavenumber that are left out in turn, and the trials with disturbed samples.
    /// </summary>
    private const int Nearest = 2,
        Trials = 6;

    /// <summary>The part of a sample's estimated error that the fit takes for noise, and the least noise.</summary>
    private const double Noise = 0.1,
        LeastNoise = 1e-7;

    /// <summary>
    /// With few outputs, many weights leave no residual. So the samples times smooth functions of k must leave none
    /// either. These are the weight of those functions, and how often they vary over the sweep.
    /// </summary>
    private const double OfMultiples = 4,
        Variation = 2.5;

    private readonly double[] wavenumbers;
    private readonly RationalWeights plain;
    private readonly (RationalWeights Weights, Complex[] Factors)[] disturbed;

    /// <param name="samples">At least two.</param>
    /// <param name="gram">The sum of the outputs' Gram matrices, without their trends.</param>
    public Interpolant(IReadOnlyList<Sample> samples, Matrix<Complex> gram)
    {
        wavenumbers = [.. samples.Select(sample => sample.Wavenumber)];
        double width = wavenumbers.Max() - wavenumbers.Min();
        gram = gram.MapIndexed(
            (i, j, product) =>
                product
                * (1 + (OfMultiples * Math.Exp(-Math.Pow(Variation * (wavenumbers[i] - wavenumbers[j]) / width, 2))))
        );
        double least = LeastNoise * gram.Diagonal().Max(square => square.Real);
        var noise = CreateMatrix.DenseDiagonal<Complex>(samples.Count, samples.Count, j =>
            Math.Max(least, gram[j, j].Real) * Math.Pow(Math.Max(LeastNoise, Noise * samples[j].ErrorInNorms), 2)
        );
        plain = new(wavenumbers, gram + noise);
        disturbed = [.. Enumerable.Range(0, Trials).Select(Trial)];

        (RationalWeights, Complex[]) Trial(int trial)
        {
            Complex[] factors =
            [
                .. samples.Select(sample =>
                    1 + Complex.FromPolarCoordinates(Math.Min(0.5, sample.ErrorInNorms), Phase(trial, sample.Index))
                ),
            ];
            return (
                new(
                    wavenumbers,
                    gram.MapIndexed((i, j, product) => Complex.Conjugate(factors[i]) * product * factors[j]) + noise
                ),
                factors
            );
        }
    }

    public Complex[] At(double wavenumber) => plain.At(wavenumber);

    public WeightSpread SpreadAt(double wavenumber)
    {
        Complex[] weights = At(wavenumber);
        var nearest = wavenumbers
            .Index()
            .OrderBy(one => Math.Abs(one.Item - wavenumber))
            .GroupBy(one => one.Item < wavenumber)
            .SelectMany(side => side.Take(Nearest));
        return new(
            weights,
            [.. nearest.Select(one => ComplexVectors.Difference(plain.At(wavenumber, one.Index), weights))],
            Array.ConvertAll(disturbed, trial =>
                ComplexVectors.Difference(
                    trial.Weights.At(wavenumber).Zip(trial.Factors, Complex.Multiply).ToArray(),
                    weights
                )
            )
        );
    }

    /// <summary>Quadratic multiples of the golden ratio look random, and are the same on every machine.</summary>
    private static double Phase(int trial, int sample) =>
        2 * Math.PI * (Math.Pow((Trials * sample) + trial + 1, 2) * 0.6180339887 % 1);
}
