using AbemCluster.Fields;
using AbemCluster.Hardware;
using AbemCluster.Problems;

namespace AbemCluster.Estimation;

/// <summary>
/// A level's field at some <see cref="Probes"/>. Its error is judged in the relative L2 norm over them.
/// </summary>
/// <param name="Probes">The directions or points at which the field was evaluated.</param>
/// <param name="Values">For each excitation, the value at each target.</param>
/// <param name="Sizes">For each excitation, the norm that errors are divided by.</param>
internal sealed record Output(Probes Probes, Complex[][] Values, double[] Sizes)
{
    /// <summary>
    /// The fraction of the strongest excitation's field, or at points of the incident one, below which a field counts
    /// as zero. Such a field vanishes by symmetry, as for a wave along a hard screen, and has no relative error.
    /// </summary>
    public const double Negligible = 1e-9;

    /// <param name="problem">The problem on the whole mesh.</param>
    /// <param name="probes">The targets.</param>
    /// <param name="mixed">All excitations' values at the first target, then at the second, and so on.</param>
    public static Output Of(ScatteringProblem problem, Probes probes, Complex[] mixed)
    {
        int count = problem.Excitations.Count;
        Complex[][] values =
        [
            .. Enumerable.Range(0, count).Select(excitation => FieldEvaluation.OfExcitation(mixed, excitation, count)),
        ];
        double[] norms = Array.ConvertAll(values, field => ComplexVectors.ScalarNorm(field));
        double incident = probes.Kind == FieldKind.Near
                ? problem.IlluminationBy(problem.Excitations[0]).Amplitude(problem.Mesh)
                : 0,
            least = Math.Max(Negligible * Math.Max(norms.Max(), incident), double.Epsilon);
        return new(probes, values, Array.ConvertAll(norms, norm => Math.Max(norm, least)));
    }

    public bool IsNegligible(int excitation) => ComplexVectors.ScalarNorm(Values[excitation]) < Sizes[excitation];

    /// <summary>One excitation's field minus another level's, at the same probes.</summary>
    public Complex[] Change(Output other, int excitation) =>
        ComplexVectors.Difference(Values[excitation], other.Values[excitation]);

    /// <summary>For each excitation, the relative norm of the <see cref="Change"/>.</summary>
    public double[] Distances(Output other) =>
        [.. Sizes.Select((size, excitation) => ComplexVectors.ScalarNorm(Change(other, excitation)) / size)];

    /// <summary>The largest relative distance over all outputs and excitations.</summary>
    public static double Distance(Output[] outputs, Output[] others) =>
        outputs.Zip(others, (output, other) => output.Distances(other).Max()).Max();
}
