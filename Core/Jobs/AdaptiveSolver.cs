using AbemCluster.Jobs;
using AbemCluster.Patches;
using AbemCluster.Planning;
using AbemCluster.Problems;
using Microsoft.Extensions.Logging.Abstractions;

namespace AbemCluster.Adaptivity;

/// <summary>Runs the adaptive loop in this process, on all cores.</summary>
public static class AdaptiveSolver
{
    /// <summary>Solves and refines until the tolerance or a limit is met.</summary>
    /// <param name="problem">The body and the waves.</param>
    /// <param name="options">How to adapt and when to stop.</param>
    /// <param name="onLevel">Called after each level, on any thread.</param>
    /// <param name="cancellation">Ends the run with the last finished level.</param>
    /// <exception cref="InputException">An option is out of range, or the problem cannot fit in memory.</exception>
    /// <exception cref="SolverException">No level could be solved.</exception>
    /// <exception cref="OperationCanceledException">Cancelled before any level was solved.</exception>
    public static async Task<Solution> SolveAsync(
        ScatteringProblem problem,
        SolverOptions? options = null,
        Action<LevelReport>? onLevel = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(problem);
        (problem, options) = (problem.Placed(), options ?? new SolverOptions());

        RunLimits.Check(problem, options, [Machine.Here(options)]);
        using var patches = new LocalPatches(options.PatchCount);

        // The run must not wait for the caller's synchronisation context, which the caller may be blocking.
        return await Task.Run(
                () =>
                    WatchedRun.RunAsync(
                        new(problem, options, [], []),
                        NullLogger.Instance,
                        watch =>
                            new AdaptiveLoop(problem, options, patches, onLevel) { Watch = watch }.RunAsync(
                                cancellation
                            ),
                        solution => solution
                    ),
                CancellationToken.None
            )
            .ConfigureAwait(false);
    }
}
