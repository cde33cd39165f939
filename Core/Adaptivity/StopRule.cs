using AbemCluster.Levels;

namespace AbemCluster.Adaptivity;

/// <summary>Decides whether the loop goes on.</summary>
internal static class StopRule
{
    /// <summary>How often in a row a level with no unique solution may be refined uniformly.</summary>
    public const int MostFallBacks = 2;

    /// <summary>
    /// The smallest element size allowed, relative to its coordinates. Rounding would distort a smaller one.
    /// </summary>
    private const double SmallestElement = 1e-12;

    /// <summary>Why the last level is the final one, whatever the next mesh would be. Null if it is not.</summary>
    public static StopReason? After(IReadOnlyList<LevelReport> levels, SolverOptions options) =>
        levels is not [.., var last] ? null
        : options.Target is not null && last.Meets(options.Target) ? StopReason.Tolerance
        : options.Target is not null && (Stall.IsDueToInnerError(last, options.Target) || Stall.IsFinal(levels))
            ? StopReason.Stalled
        : levels.Count > options.MaxLevels ? StopReason.MaxLevels
        : null;

    /// <summary>Why the next mesh is not solved. Null if it is.</summary>
    public static StopReason? Before(SpooledMesh next, LevelHistory run, SolverOptions options) =>
        run.FallBacks > MostFallBacks ? StopReason.Failed
        : After(run.Levels, options) is { } reason ? reason
        : next.ElementCount > run.ElementLimit ? StopReason.MaxElements
        : run.Solved is not null && next.Census.SmallestElement < SmallestElement ? StopReason.SmallestElement
        : null;

    /// <summary>The ending of a run that stops for a reason, with a diagnosis if it went wrong.</summary>
    public static Ending Ending(StopReason reason, LevelHistory run, SolverOptions options) =>
        run.FallBacks > 0
            ? new(StopReason.Failed, Diagnosis.NoSolution(run.Problem))
            : new(reason, reason == StopReason.Stalled ? Diagnosis.Stalled(run.Solved!, options) : null);
}
