using AbemCluster.Equations;
using AbemCluster.Spaces;

namespace AbemCluster.Estimation;

/// <summary>The mean modulus on each element of a solution's single and double layer.</summary>
/// <param name="Single">The single layer's moduli; zero if there is no such layer.</param>
/// <param name="Double">The double layer's moduli; zero if there is no such layer.</param>
/// <param name="Length">The length over which the layers vary: 1 / k, or less on a small body.</param>
internal sealed record DensityModuli(double[] Single, double[] Double, double Length)
{
    public static DensityModuli Of(Formulation formulation, Complex[] coefficients)
    {
        var (problem, mesh) = (formulation.Problem, formulation.Problem.Mesh);
        var moduli = new DensityModuli(
            new double[mesh.ElementCount],
            new double[mesh.ElementCount],
            1 / double.Hypot(problem.Wavenumber, 4 / mesh.Diameter)
        );
        foreach (var part in formulation.Space.Parts)
        {
            double[] means = part.Layer == Layer.Double ? moduli.Double : moduli.Single;
            Complex[] nodal = part.ToNodal(coefficients);
            var own = new Complex[part.Shape.Count];
            for (int element = 0; element < means.Length; element++)
            {
                // Above degree 1, the Bernstein coefficients of a wave are far larger than its values.
                part.Read(nodal, element, own);
                means[element] =
                    part.Shape.Degree > 1
                        ? Math.Sqrt(part.Table.MeanSquare(own))
                        : own.Sum(value => value.Magnitude / own.Length);
            }
        }

        return moduli;
    }

    /// <summary>The modulus of a single layer that is about as strong as both layers together.</summary>
    public double Both(int element) => Single[element] + (Double[element] / Length);
}
