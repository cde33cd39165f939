using AbemCluster.Adaptivity;
using AbemCluster.Jobs;

namespace AbemCluster.CommandLine;

/// <summary>Whether and how a stored run goes on.</summary>
internal static class Resumption
{
    public static bool IsPast(LevelReport last, SolverOptions options) =>
        last.Level > options.MaxLevels || last.Elements > options.MaxElements;

    /// <summary>Whether a run has come to its end under these options.</summary>
    public static bool IsDone(Job job, SolverOptions options) =>
        job.Ending is { } ending
        && !IsAccident(ending.Reason)
        && (job.Options == options || IsPast(job.Solution.LastReport, options));

    /// <summary>Returns the exit code.</summary>
    public static async Task<int> GoOnAsync(Job job, SolverOptions options, RunOutput output, IBackEnd backEnd) =>
        await backEnd.RunAsync(
            job.InLane(null).At(job.Solution.State with { Spent = default }) with
            {
                Options = options,
                Iterate = await output.LoadIterateAsync(),
            },
            output
        );

    /// <summary>Whether the same options might take a run further another time.</summary>
    private static bool IsAccident(StopReason reason) =>
        reason is StopReason.Interrupted or StopReason.Failed or StopReason.Memory or StopReason.MaxTime;
}
