using AbemCluster.Planning;
using AbemCluster.Problems;
using AbemCluster.Telemetry;

namespace AbemCluster.Adaptivity;

/// <summary>The callbacks for each level. <see cref="AdaptiveLoop"/> says when each is called.</summary>
internal sealed record LevelListeners(
    Func<LoopState, Task> Save,
    Func<IReadOnlyList<LevelReport>, Task> Refined,
    Action<LevelReport>? OnLevel,
    RunWatch? Watch,
    IterateStore? Iterates
);

/// <summary>The levels of a run so far, and its clock. However the run ends, its last solved level is kept.</summary>
internal sealed class LevelHistory : IDisposable
{
    private readonly List<LevelReport> levels;
    private readonly SolverOptions options;
    private readonly LevelListeners listeners;
    private readonly CancellationToken interrupted;
    private readonly CancellationTokenSource interruptedOrLate;

    /// <param name="problem">The problem, on the mesh that the run starts from.</param>
    /// <param name="options">The limits.</param>
    /// <param name="stored">The state to go on from, if the run is resumed.</param>
    /// <param name="listeners">The callbacks for each new level.</param>
    /// <param name="interrupted">Cancelled when the user stops the run.</param>
    public LevelHistory(
        ScatteringProblem problem,
        SolverOptions options,
        LoopState? stored,
        LevelListeners listeners,
        CancellationToken interrupted
    )
    {
        (Problem, this.options, this.listeners, this.interrupted) = (problem, options, listeners, interrupted);
        (Solved, levels) = (stored, [.. stored?.Levels.Take(stored.LastReport.Level + 1) ?? []]);
        GivenElements = stored?.GivenElements ?? options.FirstElements(problem);
        ElementLimit = options.ElementLimit(problem, GivenElements);
        Clock = new(options.MaxTime, stored?.Spent ?? default);
        interruptedOrLate = CancellationTokenSource.CreateLinkedTokenSource(interrupted, Clock.TimeIsUp);
    }

    public ScatteringProblem Problem { get; }

    public IReadOnlyList<LevelReport> Levels => levels;

    /// <summary>The state after the last level that had a unique solution.</summary>
    public LoopState? Solved { get; private set; }

    /// <inheritdoc cref="LoopState.GivenElements"/>
    public double GivenElements { get; }

    /// <summary>The most elements that a mesh may have.</summary>
    public int? ElementLimit { get; }

    public RunClock Clock { get; }

    public RunWatch? Watch => listeners.Watch;

    public IterateStore? Iterates => listeners.Iterates;

    /// <summary>Cancels the level under way. The limit on time applies only once a level has been solved.</summary>
    public CancellationToken Cancellation => Solved is null ? interrupted : interruptedOrLate.Token;

    /// <summary>How many levels in a row, up to the last, had no unique solution.</summary>
    public int FallBacks => levels.Count - 1 - levels.FindLastIndex(level => level.EtaSquared is not null);

    public bool HasStalled => options.Target is not null && Stall.NeedsRemedy(levels);

    /// <summary>What inner errors may add to a mesh that is solved after a state.</summary>
    public InnerBudget Budget(LoopState? after) =>
        InnerBudget.For(options, after?.LastReport, HasStalled) with
        {
            Amplification = after?.Amplification,
        };

    /// <summary>Records a level before it is marked. There is no state if it had no unique solution.</summary>
    public async Task AddAsync(LevelReport report, LoopState? state)
    {
        Watch?.Enter(Phase.Refine);
        levels.Add(report);
        if (state is not null)
        {
            await listeners.Save(Solved = state with { Spent = Clock.Spent });
        }

        // Saving counts towards no phase.
        Clock.Lap();
    }

    public void SetMarked(int marked) => levels[^1] = levels[^1] with { Marked = marked };

    /// <summary>Completes the last level's report, once its mesh has been refined.</summary>
    public async Task EndLevelAsync(int marked)
    {
        levels[^1] = levels[^1] with { Marked = marked, RefineTime = Clock.Lap() };
        Watch?.Finished(levels);
        if (FallBacks == 0)
        {
            Solved = Solved! with { Levels = [.. levels], Spent = Clock.Spent };
            await listeners.Refined(Solved.Levels);
        }

        listeners.OnLevel?.Invoke(levels[^1]);
    }

    /// <summary>The ending that an exception gives the run; null if the exception should reach the caller.</summary>
    public Ending? EndingAfter(Exception error) =>
        error switch
        {
            InsufficientMemoryException => new(StopReason.Memory, error.Message),
            OutOfMemoryException => new(
                StopReason.Memory,
                $"The memory ran out {(Solved is null ? "on level 0" : $"after level {Solved.LastReport.Level}")}."
            ),
            _ when Solved is null => null,
            SolverException => new(StopReason.Failed, error.Message),
            OperationCanceledException when interrupted.IsCancellationRequested => new(StopReason.Interrupted),
            OperationCanceledException when interruptedOrLate.IsCancellationRequested => new(StopReason.MaxTime),
            _ => null,
        };

    /// <exception cref="InputException">The memory was too small for any level.</exception>
    /// <exception cref="SolverException">No level had a unique solution.</exception>
    public Solution Finish(Ending ending, Exception? cause = null) =>
        Solved is not null ? new(Solved with { Levels = levels }, ending)
        : ending.Reason == StopReason.Memory
            ? throw new InputException($"{ending.Detail} Use a coarser mesh or fewer refinements.", cause)
        : throw new SolverException(Diagnosis.NoSolution(Problem));

    public void Dispose()
    {
        interruptedOrLate.Dispose();
        Clock.Dispose();
    }
}
