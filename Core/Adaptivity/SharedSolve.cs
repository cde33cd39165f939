using AbemCluster.Levels;
using AbemCluster.Parallel;
using AbemCluster.Patches;
using AbemCluster.Solvers;
using AbemCluster.Spooling;
using AbemCluster.Telemetry;

namespace AbemCluster.Adaptivity;

/// <summary>
/// Has the patches solve the mesh that they have assembled, and saves their iterates while that lasts.
/// </summary>
/// <param name="patches">The patches.</param>
/// <param name="slices">Each patch's slice of the unknowns.</param>
internal sealed class SharedSolve(IPatchSet patches, Range[] slices)
{
    public RunWatch? Watch { get; init; }

    public IterateStore? Iterates { get; init; }

    /// <summary>The solution for every excitation. There is none if the system has no unique one.</summary>
    public async Task<(SpooledArray<Complex>[] Densities, Convergence Convergence)> RunAsync(
        SolveRequest solve,
        MeshToSolve request,
        CancellationToken cancellation
    )
    {
        var saved = Iterates?.Take(request.Level, slices[^1].End.Value);
        int before = saved?.Iterations ?? 0;
        var answers = await AskAsync(
            (part, patch) =>
                solve with
                {
                    Start = SpooledMesh.SlicesOf(part, request.Start),
                    Coarse = request.Coarse?.Solved?.SliceOf(part),
                    SaveSeconds = Iterates?.Seconds ?? double.PositiveInfinity,
                    Saved = Array.ConvertAll(saved?.Vectors ?? [], vector => vector[slices[patch]]),
                    Caller = TraceLink.Current,
                }
        );
        while (answers[0].PausedAfter is > 0 and var iterations)
        {
            await Iterates!.SaveAsync(
                new(request.Level, before + iterations, answers.Joined(answer => answer.Vectors))
            );
            answers = await AskAsync((_, _) => new ContinueRequest());
        }

        var convergence = answers[0].Convergence!;
        return (
            answers.Joined(answer => answer.Vectors),
            convergence with
            {
                Iterations = before + convergence.Iterations,
            }
        );

        Task<PatchAnswer[]> AskAsync(Func<Part, int, PatchRequest> requestOf) =>
            patches.RunAsync(requestOf, Watch is null ? null : Iterated, cancellation);

        void Iterated(IterationReport report)
        {
            Watch.Iterated(report);
            Watch.Solved(
                (report.SolvesBefore + Math.Log(report.Residual, solve.Settings.Tolerance))
                    / request.Mesh.Problem.Excitations.Count
            );
        }
    }
}
