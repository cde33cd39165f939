using AbemCluster.Geometry;
using AbemCluster.Patches;
using AbemCluster.Problems;

namespace AbemCluster.Adaptivity;

/// <summary>
/// The solution, with its far field and its scattered field in the layout of a <see cref="FieldEvaluation"/>.
/// </summary>
internal sealed record JobResult(Solution Solution, Complex[] FarField, Complex[] Field);

/// <summary>A whole run on any back end: the adaptive loop, then the fields in unit directions and at points.</summary>
internal sealed record Job(ScatteringProblem Problem, SolverOptions Options, Point3[] Directions, Point3[] Points)
{
    /// <summary>Cancelling ends the loop; the fields of its last finished level are still evaluated.</summary>
    public async Task<JobResult> RunAsync(
        IPatchSet patches,
        Action<LevelReport>? onLevel,
        CancellationToken cancellation
    )
    {
        var solution = await new AdaptiveLoop(Problem, Options, patches, onLevel)
            .RunAsync(cancellation)
            .ConfigureAwait(false);
        return new(
            solution,
            await Evaluate(FieldKind.Far, Directions).ConfigureAwait(false),
            await Evaluate(FieldKind.Near, Points).ConfigureAwait(false)
        );

        Task<Complex[]> Evaluate(FieldKind kind, Point3[] targets) =>
            patches.EvaluateAsync(solution.Request(kind, targets, solution.Last.Densities), CancellationToken.None);
    }
}
