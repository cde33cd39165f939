using AbemCluster.Geometry;
using AbemCluster.Hardware;

namespace AbemCluster.Estimation;

/// <summary>
/// Estimates the error in an output on the fine mesh of a <see cref="MeshPair"/>. The change between the two solutions
/// solves the error equation in the richer space. The <see cref="WeightedResidual"/> divides that change among the
/// coarse elements, and each element's <see cref="Contraction"/> says how much of its error is left.
/// </summary>
/// <param name="pair">The two meshes.</param>
/// <param name="fine">The solved system on the fine mesh.</param>
/// <param name="probed">The output on both meshes.</param>
internal sealed class TwoMeshEstimator(MeshPair pair, SolvedSystem fine, ProbedOutput probed)
{
    /// <summary>
    /// The fitted safety factor on an error that is spread over n elements is Margin + Scatter / sqrt(n). The
    /// contractions are inexact, and their errors average out only over many elements.
    /// </summary>
    private const double Margin = 1.2,
        Scatter = 3;

    /// <summary>
    /// The change counts as at least this fitted fraction of the sum of the moduli of the elements' parts, since those
    /// parts may cancel in the change but not in the error.
    /// </summary>
    private const double Uncancelled = 0.5;

    /// <summary>
    /// Growth that comes with so large a change in the output is no hidden resonance. Long elements have then detuned a
    /// whole cavity or damped a travelling wave, so most of the <see cref="Saturation"/>'s error goes where the
    /// weighted residual points.
    /// </summary>
    private const double PlainlySeen = 0.1,
        MostSeen = 0.9;

    private readonly Output output = probed.Fine,
        coarse = probed.Coarse!;
    private readonly double[] changes = probed.Fine.Distances(probed.Coarse!),
        contractions = Contraction.Of(pair, fine.Level.Indicators);

    private double[] Tails => field ??= Contraction.Tails(pair, contractions, probed.Sum.Kind);

    /// <summary>Estimates the error. Null if GMRES stagnates on a dual problem.</summary>
    public async Task<ErrorEstimate?> EstimateAsync()
    {
        int worst = changes.Index().MaxBy(change => change.Item).Index;
        var first = await DualSolution.OfAsync(fine, probed.Probes, output.Change(coarse, worst));
        if (first is null)
        {
            return null;
        }

        var (estimate, weighted) = await WeighAsync(first, worst);
        double known = await pair.SumAsync(element => estimate.Goal!.Errors[element]) * output.Sizes[worst];
        var second = await StrongerPatternAsync(weighted, known) is { } pattern
            ? await DualSolution.OfAsync(fine, probed.Probes, pattern)
            : null;
        if (second is null)
        {
            return estimate;
        }

        var (other, _) = await WeighAsync(second, worst);
        return await ErrorEstimate.WorseAsync(estimate, other, pair);
    }

    /// <summary>
    /// Looks for a pattern with more error than is known, by one step of the power method; null if there is none. A
    /// resonance whose errors happen to cancel is missing from the change, and so from its dual solution, but shows in
    /// the field of the residuals turned into phase.
    /// </summary>
    private async Task<Complex[]?> StrongerPatternAsync(WeightedResidual weighted, double known)
    {
        Complex[]? pattern = await fine.FieldAsync(await weighted.InPhaseAsync(Tails), probed.Sum);
        return pattern is not null && Margin * Uncancelled * ComplexVectors.ScalarNorm(pattern) > known
            ? pattern
            : null;
    }

    /// <summary>
    /// The estimate for all excitations by one dual solution, and the weighted residual of one of them.
    /// </summary>
    private async Task<(ErrorEstimate Estimate, WeightedResidual Weighted)> WeighAsync(DualSolution dual, int wanted)
    {
        var space = fine.Formulation.Space;
        Complex[] z = fine.System.Coefficients(dual.Nodal),
            detail = space.ToCoefficients(await pair.Fit.DetailAsync(dual.Nodal)),
            smooth = ComplexVectors.Difference(z, detail);
        List<GoalIndicators> all = [];
        var (inconsistency, kept) = (0.0, default(WeightedResidual));
        foreach (var (excitation, size) in output.Sizes.Index())
        {
            Complex[] step = pair.Step(fine.Level, excitation),
                residual = await fine.ResidualAsync(step);
            var weighted = new WeightedResidual(pair, space, residual, detail);

            // What the weighted residual leaves of J(change). It would be 0 with exact matrices on nested meshes.
            double rest =
                Complex.Abs(
                    dual.Problem.Of(output.Change(coarse, excitation))
                        - await fine.Space.DotAsync(dual.Functional, space.ToCoefficients(step))
                        + await fine.Space.DotAsync(residual, smooth)
                ) / (size * dual.Problem.Coverage);
            double[] ofSpace = Array.ConvertAll(weighted.Parts, part => part.Magnitude / size),
                ofSurface = pair.IsNested
                    ? new double[ofSpace.Length]
                    : await pair.ScaledToAsync(SurfaceShares(excitation, z), rest);
            all.Add(await ExtrapolateAsync(excitation, ofSpace, ofSurface));
            (inconsistency, kept) = (Math.Max(inconsistency, rest), excitation == wanted ? weighted : kept);
        }

        var estimate = await ErrorEstimate.OfAsync(fine, output, dual) with
        {
            Goal = await GoalIndicators.WorstAsync(pair, all),
            Inconsistency = pair.IsNested ? inconsistency * await ShareOfFineMeshAsync() : null,
        };
        return (estimate, kept!);
    }

    /// <summary>
    /// The share of two matrices' disagreement that is put down to the fine one. Where coarse elements are longer than
    /// the wave, their solution is rough, and so feels its matrix's errors far more.
    /// </summary>
    private async Task<double> ShareOfFineMeshAsync() =>
        pair.Coarse.Problem.HasLongElements && await fine.Space.Patches.AllAsync(!pair.IsSmooth.Contains(false))
            ? 0.4
            : 1;

    /// <summary>
    /// Estimates the error left on each element, from its parts of the change that are due to the richer space and to
    /// the moved surface.
    /// </summary>
    private async Task<GoalIndicators> ExtrapolateAsync(int excitation, double[] ofSpace, double[] ofSurface)
    {
        var (left, rates) = (new double[ofSpace.Length], new double[ofSpace.Length]);
        for (int element = 0; element < left.Length; element++)
        {
            double space = ofSpace[element] * Tails[element],
                surface = ofSurface[element] / (Contraction.OfFacets - 1);
            (left[element], rates[element]) = (
                space + surface,
                surface > space ? Contraction.OfFacets : contractions[element]
            );
        }

        double[] unsettled = output.IsNegligible(excitation)
                ? new double[left.Length]
                : await UnsettledAsync(excitation),
            sums =
                await pair.SumsAsync(
                    ofSpace,
                    ofSurface,
                    left,
                    Array.ConvertAll(left, error => error * error),
                    unsettled
                );
        var (moduli, allLeft, normLeft, allUnsettled) = (sums[0] + sums[1], sums[2], Math.Sqrt(sums[3]), sums[4]);
        double factor = moduli > 0
                ? (Margin + (Scatter * normLeft / allLeft)) * Math.Max(changes[excitation] / moduli, Uncancelled)
                : 0,
            moved = pair.Coarse.Problem.HasLongElements && allLeft > 0
                ? Math.Min(MostSeen, changes[excitation] / PlainlySeen)
                : 0;
        factor += moved > 0 ? moved * allUnsettled / allLeft : 0;
        return new([.. left.Zip(unsettled, (error, more) => (factor * error) + ((1 - moved) * more))], rates);
    }

    /// <summary>
    /// Each element's weight in the error due to the surface. By Hadamard's formula, moving the surface changes the
    /// output by the distance times u z, and the distance goes as the area that a facet gains. On a flat surface that
    /// error comes from the data instead, so eta^2 is the weight.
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

    /// <summary>Elements of high degree are long, so the coarse one may lack a good part of a plain wave.</summary>
    private async Task<double[]> UnsettledAsync(int excitation)
    {
        var detail = pair.Coarse.Problem.HasLongElements
            ? fine.Moduli(await pair.Fit.DetailAsync(fine.Level.Densities[excitation]))
            : null;
        return await Saturation.ErrorsAsync(
            pair,
            fine.Moduli(pair.Prolonged[excitation]),
            Moduli(excitation),
            detail,
            Tails
        );
    }

    private DensityModuli Moduli(int excitation) => fine.Moduli(fine.Level.Densities[excitation]);
}
