using AbemCluster.Division;
using AbemCluster.Equations;
using AbemCluster.Estimation;
using AbemCluster.Fields;
using AbemCluster.Patches;

namespace AbemCluster.Adaptivity;

/// <summary>A solved mesh as the coordinator sees it, for as long as the patches hold its matrix.</summary>
/// <param name="Formulation">The equation on that mesh.</param>
/// <param name="Divided">How the patches share it.</param>
/// <param name="Level">Its solutions and indicators.</param>
/// <param name="Patches">The patches.</param>
/// <param name="Settings">The tolerances of its error estimate.</param>
internal sealed record SolvedMesh(
    Formulation Formulation,
    DividedProblem Divided,
    SolvedLevel Level,
    IPatchSet Patches,
    DualSettings Settings
)
{
    public bool IsMultipole { get; init; }

    /// <summary>Evaluates this level's outputs, and those of any coarse mesh.</summary>
    public async Task<ProbedOutput[]> OutputsAsync(Probes[] probes, SolvedLevel? coarse, CancellationToken cancellation)
    {
        List<ProbedOutput> outputs = [];
        foreach (var targets in probes)
        {
            var (fine, sum) = await Evaluate(Level, targets);
            outputs.Add(new(sum, fine, coarse is null ? null : (await Evaluate(coarse, targets)).Output));
        }

        return [.. outputs];

        Task<(Output Output, FieldSum Sum)> Evaluate(SolvedLevel level, Probes targets) =>
            new FieldCalls(Patches).OutputAsync(level, targets, (Settings.FieldTolerance, IsMultipole), cancellation);
    }

    /// <summary>
    /// Has the patches estimate the errors in those outputs. Null if GMRES stagnates on a dual problem.
    /// </summary>
    public async Task<ErrorEstimate?> EstimateErrorAsync(
        ProbedOutput[] outputs,
        CoarseMesh? coarse,
        CancellationToken cancellation
    )
    {
        var answers = await Patches.RunAsync((_, _) => new ErrorRequest(outputs, Settings), null, cancellation);
        return answers[0].Estimate is { } estimate
            ? estimate with
            {
                Outputs = Array.ConvertAll(outputs, output => output.Fine),
                Goal = coarse is null ? null : new(coarse.Mesh, OnParents(0), OnParents(1)),
            }
            : null;

        double[] OnParents(int list)
        {
            var values = new double[coarse.Mesh.ElementCount];
            foreach (
                var (son, value) in Level.Problem.Mesh.ElementsInSpatialOrder.Zip(
                    answers.SelectMany(answer => answer.Values[list])
                )
            )
            {
                values[coarse.Uniform.Parents[son]] += value;
            }

            return values;
        }
    }
}
