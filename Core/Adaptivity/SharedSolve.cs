using AbemCluster.Division;
using AbemCluster.Estimation;
using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Patches;
using AbemCluster.Solvers;
using AbemCluster.Telemetry;

namespace AbemCluster.Adaptivity;

/// <summary>
/// Has the patches solve the mesh that they have assembled, and saves their iterates while that lasts.
/// </summary>
/// <param name="patches">The patches.</param>
/// <param name="divided">How they share the mesh.</param>
/// <param name="slices">Each patch's slice of a vector.</param>
internal sealed class SharedSolve(IPatchSet patches, DividedProblem divided, Range[] slices)
{
    public RunWatch? Watch { get; init; }

    public IterateStore? Iterates { get; init; }

    /// <summary>The solution for every excitation. There is none if the system has no unique one.</summary>
    public async Task<(Complex[][] Densities, Convergence Convergence)> RunAsync(
        SolveRequest solve,
        MeshToSolve mesh,
        CancellationToken cancellation
    )
    {
        var coarseOf = mesh.Coarse is (_, var uniform, { } solved)
            ? await WorkerPool.RunAsync(() => CoarsePiece.Of(solved, uniform))
            : null;
        var saved = Iterates?.Take(mesh.Level, slices[^1].End.Value);
        int before = saved?.Iterations ?? 0;
        var answers = await AskAsync(
            (part, patch) =>
                solve with
                {
                    Start = divided.Cut(mesh.Start ?? [], part),
                    Coarse = coarseOf?.Invoke(divided.ElementsOf(part)),
                    SaveSeconds = Iterates?.Seconds ?? double.PositiveInfinity,
                    Saved = Array.ConvertAll(saved?.Vectors ?? [], vector => vector[slices[patch]]),
                    Caller = TraceLink.Current,
                }
        );
        while (answers[0].PausedAfter is > 0 and var iterations)
        {
            await Iterates!.SaveAsync(new(mesh.Level, before + iterations, Joined(answers, InTurn)));
            answers = await AskAsync((_, _) => new ContinueRequest());
        }

        var convergence = answers[0].Convergence!;
        return (Joined(answers, divided.Join), convergence with { Iterations = before + convergence.Iterations });

        Task<PatchAnswer[]> AskAsync(Func<Part, int, PatchRequest> requestOf) =>
            patches.RunAsync(requestOf, Watch is null ? null : Iterated, cancellation);

        static Complex[] InTurn(IEnumerable<(int Cells, Complex[] Values)> slices) =>
            Indexing.Concatenated<Complex>([.. slices.Select(slice => slice.Values)]);

        void Iterated(IterationReport report)
        {
            Watch.Iterated(report);
            Watch.Solved(
                (report.SolvesBefore + Math.Log(report.Residual, solve.Settings.Tolerance))
                    / mesh.Problem.Excitations.Count
            );
        }
    }

    private static Complex[][] Joined(
        PatchAnswer[] answers,
        Func<IEnumerable<(int Cells, Complex[] Values)>, Complex[]> join
    ) =>
        [
            .. answers[0]
                .Vectors.Select((_, vector) => join(answers.Select(answer => (answer.Cells, answer.Vectors[vector])))),
        ];
}
