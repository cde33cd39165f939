using AbemCluster.Hardware;
using MathNet.Numerics.LinearAlgebra;

namespace AbemCluster.Solvers;

/// <summary>
/// The spectral condition number of a complex symmetric matrix, from products and solves alone. It is a lower bound.
/// </summary>
internal static class ConditionNumber
{
    /// <summary>Enough for the solves, whose largest results are all that counts.</summary>
    public const double SolveTolerance = 1e-3;

    /// <summary>A norm is taken as found when so many steps have added less than this part to it.</summary>
    private const int Patience = 4,
        MostSteps = 40;
    private const double Gain = 5e-3;

    /// <summary>Null if a solve fails.</summary>
    /// <param name="apply">Applies S A S, where A is the matrix meant.</param>
    /// <param name="solve">Applies the inverse of S A S.</param>
    /// <param name="scales">The diagonal of S.</param>
    public static async Task<double?> EstimateAsync(
        Func<Complex[], Task<Complex[]>> apply,
        Func<Complex[], Task<Complex[]?>> solve,
        double[] scales
    )
    {
        double[] inverses = Array.ConvertAll(scales, scale => 1 / scale);
        double? largest = await NormAsync(inverses, async x => await apply(x));
        return largest * await NormAsync(scales, solve);
    }

    /// <summary>
    /// The norm of M = D map D on a Krylov space of x -> conj(M x). As M is symmetric, that map's square is M^H M.
    /// </summary>
    private static async Task<double?> NormAsync(double[] diagonal, Func<Complex[], Task<Complex[]?>> map)
    {
        var random = new Random(1);
        Complex[] next = Array.ConvertAll(diagonal, _ => new Complex(
            random.NextDouble() - 0.5,
            random.NextDouble() - 0.5
        ));
        List<Complex[]> basis = [];
        List<double> norms = [];
        var hessenberg = CreateMatrix.Dense<Complex>(MostSteps + 1, MostSteps);
        double length = ComplexVectors.ScalarNorm(next);
        while (
            basis.Count < Math.Min(MostSteps, diagonal.Length)
            && length > 0
            && !(norms.Count > Patience && norms[^1] <= (1 + Gain) * norms[^(Patience + 1)])
        )
        {
            ComplexVectors.Scale(next, 1 / length);
            basis.Add(next);
            if (await map(Scaled(next)) is not { } product)
            {
                return null;
            }

            next = Array.ConvertAll(Scaled(product), Complex.Conjugate);
            for (int row = 0; row < basis.Count; row++)
            {
                Complex part = hessenberg[row, basis.Count - 1] = ComplexVectors.InnerProduct(basis[row], next);
                ComplexVectors.AddMultiple(next, -part, basis[row]);
            }

            hessenberg[basis.Count, basis.Count - 1] = length = ComplexVectors.ScalarNorm(next);
            norms.Add(hessenberg.SubMatrix(0, basis.Count + 1, 0, basis.Count).L2Norm());
        }

        return norms.Count > 0 ? norms[^1] : null;

        Complex[] Scaled(Complex[] x) => [.. x.Zip(diagonal, (value, scale) => scale * value)];
    }
}
