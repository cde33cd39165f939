using System.Numerics.Tensors;
using AbemCluster.Geometry;
using AbemCluster.Hardware;

namespace AbemCluster.Estimation;

/// <summary>
/// Estimates the error in an output on the fine mesh of a <see cref="MeshPair"/>. The change between the two solutions
/// solves the error equation in the richer space. The <see cref="WeightedResidual"/> divides that change among the
/// coarse elements, and each element's <see cref="Contraction"/> says how much of its error is left.
/// </summary>
/// <param name="pair">The two meshes.</param>
/// <param name="fine">The system on the fine one.</param>
/// <param name="output">The output there.</param>
/// <param name="coarse">The output on the coarse one.</param>
internal sealed class TwoMeshEstimator(MeshPair pair, SolvedSystem fine, Output output, Output coarse)
{
    /// <summary>
    /// The contractions err, and those errors average out only over many elements. So if the error is spread over n
    /// elements, it is multiplied by Margin + Scatter / sqrt(n). Both are fitted.
    /// </summary>
    private const double Margin = 1.2,
        Scatter = 3;

    /// <summary>
    /// The elements' parts may cancel in the change and not in the error. So the change counts as no less than this
    /// share of the sum of their moduli. It is fitted.
    /// </summary>
    private const double Uncancelled = 0.5;

    private readonly double[] changes = output.Distances(coarse),
        contractions = Contraction.Of(pair, fine.Level.Indicators);

    /// <summary>Null if GMRES stagnates on a dual problem.</summary>
    public async Task<ErrorEstimate?> EstimateAsync(CancellationToken cancellation)
    {
        int worst = changes.Index().MaxBy(change => change.Item).Index;
        var first = await DualSolution
            .OfAsync(fine, output.Probes, output.Change(coarse, worst), cancellation)
            .ConfigureAwait(false);
        if (first is null)
        {
            return null;
        }

        var (estimate, weighted) = await WeighAsync(first, worst).ConfigureAwait(false);
        double known = estimate.Goal!.Errors.Sum() * output.Sizes[worst];
        var second = await StrongerPatternAsync(weighted, known, cancellation).ConfigureAwait(false) is { } pattern
            ? await DualSolution.OfAsync(fine, output.Probes, pattern, cancellation).ConfigureAwait(false)
            : null;
        if (second is null)
        {
            return estimate;
        }

        var (other, _) = await WeighAsync(second, worst).ConfigureAwait(false);
        return ErrorEstimate.Worse(estimate, other with { Outputs = [] });
    }

    /// <summary>
    /// A resonance whose errors happen to cancel is missing from the change, and so from its dual solution. The field
    /// of the residuals in phase shows it. This is one step of the power method for the pattern with the most error.
    /// </summary>
    private async Task<Complex[]?> StrongerPatternAsync(
        WeightedResidual weighted,
        double known,
        CancellationToken cancellation
    )
    {
        double[] tails = Array.ConvertAll(contractions, Contraction.Tail);
        Complex[]? pattern = await fine.FieldAsync(weighted.InPhase(tails), output.Probes, cancellation)
            .ConfigureAwait(false);
        return pattern is not null && Margin * Uncancelled * ComplexVectors.Norm(pattern) > known ? pattern : null;
    }

    /// <summary>
    /// The estimate for all excitations by one dual solution, and the weighted residual of one of them.
    /// </summary>
    private async Task<(ErrorEstimate Estimate, WeightedResidual Weighted)> WeighAsync(DualSolution dual, int wanted)
    {
        var space = fine.Formulation.Space;
        Complex[] z = fine.System.Coefficients(dual.Nodal),
            detail = space.ToCoefficients(pair.Detail(dual.Nodal)),
            smooth = ComplexVectors.Difference(z, detail);
        List<GoalIndicators> all = [];
        var (inconsistency, kept) = (0.0, default(WeightedResidual));
        foreach (var (excitation, size) in output.Sizes.Index())
        {
            Complex[] step = pair.Step(fine.Level, excitation),
                residual = await fine.ResidualAsync(step).ConfigureAwait(false);
            var weighted = new WeightedResidual(pair, space, residual, detail);

            // What the weighted residual leaves of J(change). It would be 0 with exact matrices on nested meshes.
            double rest =
                Complex.Abs(
                    dual.Problem.Of(output.Change(coarse, excitation))
                        - ComplexVectors.Dot(dual.Functional, space.ToCoefficients(step))
                        + ComplexVectors.Dot(residual, smooth)
                ) / (size * dual.Problem.Coverage);
            double[] ofSpace = Array.ConvertAll(weighted.Parts, part => part.Magnitude / size),
                ofSurface = pair.IsNested
                    ? new double[ofSpace.Length]
                    : GoalIndicators.ScaledTo(SurfaceShares(excitation, z), rest);
            all.Add(Extrapolate(excitation, ofSpace, ofSurface));
            (inconsistency, kept) = (Math.Max(inconsistency, rest), excitation == wanted ? weighted : kept);
        }

        var estimate = new ErrorEstimate([output], Amplification.Of(fine, output, dual))
        {
            Goal = GoalIndicators.Worst(all),
            Inconsistency = pair.IsNested ? inconsistency : null,
        };
        return (estimate, kept!);
    }

    /// <summary>From the parts of the change that the space and the surface explain, to the errors left.</summary>
    private GoalIndicators Extrapolate(int excitation, double[] ofSpace, double[] ofSurface)
    {
        var (left, rates) = (new double[ofSpace.Length], new double[ofSpace.Length]);
        for (int element = 0; element < left.Length; element++)
        {
            double space = ofSpace[element] * Contraction.Tail(contractions[element]),
                surface = ofSurface[element] / (Contraction.OfFacets - 1);
            (left[element], rates[element]) = (
                space + surface,
                surface > space ? Contraction.OfFacets : contractions[element]
            );
        }

        double moduli = ofSpace.Sum() + ofSurface.Sum(),
            factor = moduli > 0
                ? (Margin + (Scatter * TensorPrimitives.Norm<double>(left) / left.Sum()))
                    * Math.Max(changes[excitation] / moduli, Uncancelled)
                : 0;
        double[] unsettled = output.IsNegligible(excitation)
            ? new double[left.Length]
            : Saturation.Errors(pair, fine.Moduli(pair.Prolonged[excitation]), Moduli(excitation));
        return new(pair.Coarse.Problem.Mesh, [.. left.Zip(unsettled, (error, more) => (factor * error) + more)], rates);
    }

    /// <summary>
    /// Moving the surface changes the output by the distance times u z, by Hadamard's formula, and that distance goes
    /// as the area that a facet gains. On a flat surface the rest is due to the data, whose error eta^2 includes.
    /// </summary>
    private double[] SurfaceShares(int excitation, Complex[] z)
    {
        var (mesh, finer) = (pair.Coarse.Problem.Mesh, pair.Uniform.Mesh);
        if (mesh.Surface == CurvedSurface.None)
        {
            return pair.Coarse.Indicators;
        }

        var (u, dual) = (Moduli(excitation), DensityModuli.Of(fine.Formulation, z));
        double[] products = pair.SumOverSons(son => u.Both(son) * dual.Both(son)),
            areas = pair.SumOverSons(son => finer.Areas[son]);
        return [.. products.Select((product, element) => product * Math.Abs(areas[element] - mesh.Areas[element]))];
    }

    private DensityModuli Moduli(int excitation) => fine.Moduli(fine.Level.Densities[excitation]);
}
