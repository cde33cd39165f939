using AbemCluster.Adaptivity;
using AbemCluster.Telemetry;
using Microsoft.Extensions.Logging;

namespace AbemCluster.Jobs;

internal static class WatchedRun
{
    /// <summary>
    /// Runs a job under a <see cref="RunWatch"/>, and records how it ends. This is for jobs that no other coordinator
    /// can take over.
    /// </summary>
    public static async Task<T> RunAsync<T>(
        Job job,
        ILogger logger,
        Func<RunWatch, Task<T>> run,
        Func<T, Solution> solution
    )
    {
        using var watch = new RunWatch(new(RunWatch.NewId(), job.Title, TimeProvider.System.GetUtcNow()), logger);
        try
        {
            T result = await run(watch);
            var last = solution(result);
            watch.End(last.Outcome, last.StopDetail, job.EndedWith(last).Shortfall);
            return result;
        }
        catch (Exception error)
        {
            watch.End(error is OperationCanceledException ? Outcome.Cancelled : Outcome.Failed, error.Message);
            throw;
        }
    }
}
