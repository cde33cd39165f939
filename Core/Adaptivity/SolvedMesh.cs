using AbemCluster.Estimation;
using AbemCluster.Patches;

namespace AbemCluster.Adaptivity;

/// <summary>A solved mesh as the coordinator sees it, for as long as the patches hold its matrix.</summary>
/// <param name="Level">Its solutions and indicators.</param>
/// <param name="Patches">The patches.</param>
/// <param name="Settings">The tolerances of its error estimate.</param>
internal sealed record SolvedMesh(SpooledLevel Level, IPatchSet Patches, DualSettings Settings)
{
    public bool IsMultipole { get; init; }

    /// <summary>Evaluates this level's outputs, and those of any coarse mesh.</summary>
    public async Task<ProbedOutput[]> OutputsAsync(
        Probes[] probes,
        SpooledLevel? coarse,
        CancellationToken cancellation
    )
    {
        var (calls, accuracy) = (new FieldCalls(Patches), (Settings.FieldTolerance, IsMultipole));
        var outputs = new ProbedOutput[probes.Length];
        foreach (var (index, targets) in probes.Index())
        {
            var (fine, sum) = await calls.OutputAsync(Level, targets, accuracy, cancellation);
            outputs[index] = new(sum, fine, null);
        }

        for (int index = 0; index < probes.Length && coarse is not null; index++)
        {
            var (output, _) = await calls.OutputAsync(coarse, probes[index], accuracy, cancellation);
            outputs[index] = outputs[index] with { Coarse = output };
        }

        return outputs;
    }

    /// <summary>
    /// Has the patches estimate the errors in those outputs, and with a coarse mesh where they come from. Null if GMRES
    /// stagnates on a dual problem.
    /// </summary>
    public async Task<(ErrorEstimate Estimate, SpooledGoal? Goal)?> EstimateErrorAsync(
        ProbedOutput[] outputs,
        CoarseMesh? coarse,
        CancellationToken cancellation
    )
    {
        var answers = await Patches.RunAsync((_, _) => new ErrorRequest(outputs, Settings), null, cancellation);
        var values = answers.Joined(answer => answer.Values);
        return answers[0].Estimate is { } estimate
            ? (
                estimate with
                {
                    Outputs = Array.ConvertAll(outputs, output => output.Fine),
                },
                coarse is null
                    ? null
                    : new(coarse.Mesh, values[0], values[1]) { Densities = coarse.Solved?.Densities ?? [] }
            )
            : null;
    }
}
