using AbemCluster.Solvers;
using AbemCluster.Spooling;

namespace AbemCluster.Patches;

/// <summary>
/// The GMRES solves of one <see cref="SolveRequest"/>, on one patch. When they have run for the request's period, they
/// pause, and the request is answered with their iterates. A <see cref="ContinueRequest"/> lets them go on.
/// </summary>
internal sealed class LevelSolves(SolveRequest request, PatchSolver solver) : IGmresObserver
{
    private readonly List<GmresResult> results = [];

    /// <summary>The slices of the solutions so far, if they may have to be saved.</summary>
    private readonly List<Complex[]> slices = [];
    private TaskCompletionSource<PatchAnswer> paused = new();
    private TaskCompletionSource? resumed;
    private Task<PatchAnswer>? work;
    private Action<IterationReport>? listener;

    /// <summary>The first patch's time in iterations since the last pause. All patches know it.</summary>
    private double seconds;
    private int iterations;

    /// <summary>Those that have ended, without their solutions.</summary>
    public IReadOnlyList<GmresResult> Results => results;

    /// <summary>Starts the work that makes the solves, and returns its answer or that of its first pause.</summary>
    public Task<PatchAnswer> StartAsync(Func<Task<PatchAnswer>> solveAll, Action<IterationReport>? onIteration)
    {
        listener = onIteration;
        work = solveAll();
        return Task.WhenAny(work, paused.Task).Unwrap();
    }

    /// <summary>The same after a pause.</summary>
    public Task<PatchAnswer> ContinueAsync(Action<IterationReport>? onIteration)
    {
        (listener, seconds, paused) = (onIteration, 0, new());
        var next = Task.WhenAny(work!, paused.Task).Unwrap();
        resumed!.SetResult();
        return next;
    }

    /// <summary>The next solve. A saved iterate takes the place of its guess.</summary>
    public async Task<Complex[]?> SolveAsync(Complex[] rightSide, Complex[] guess)
    {
        guess =
            results.Count < request.Saved.Length
                ? await solver.Space.LocalAsync(request.Saved[results.Count].ToArray())
                : guess;
        var result = await (solver with { Observer = this }).SolveAsync(rightSide, guess);
        results.Add(result with { Solution = null });
        if (result.Solution is { } solution && double.IsFinite(request.SaveSeconds))
        {
            slices.Add(solver.Space.Slice(solution));
        }

        return result.Solution;
    }

    /// <summary>
    /// Solves that were long enough to be saved are saved at their end too, since an estimate follows.
    /// </summary>
    public Task EndAsync() => resumed is null ? Task.CompletedTask : PauseAsync([.. slices]);

    public async Task IteratedAsync(IterationReport report, Func<Task<Complex[]>> iterate)
    {
        (iterations, seconds) = (iterations + 1, seconds + report.Patches[0].Seconds);
        if (solver.Space.Patches.Rank == 0)
        {
            listener?.Invoke(report with { SolvesBefore = results.Count });
        }

        if (seconds >= request.SaveSeconds)
        {
            await PauseAsync([.. slices, await iterate()]);
        }
    }

    private Task PauseAsync(Complex[][] iterates)
    {
        var goOn = resumed = new(TaskCreationOptions.RunContinuationsAsynchronously);
        paused.SetResult(new() { Vectors = SpooledArray.Each(iterates), PausedAfter = iterations });
        return goOn.Task;
    }
}
