using AbemCluster.Adaptivity;
using AbemCluster.Grains.Messages;

namespace AbemCluster.Grains;

internal static class JobClient
{
    /// <summary>Submits a job and follows it to its end. It behaves as <see cref="Job.RunAsync"/> does.</summary>
    public static async Task<JobResult> RunAsync(
        IGrainFactory grains,
        Job job,
        Action<LevelReport>? onLevel,
        CancellationToken cancellation
    )
    {
        var coordinator = grains.GetGrain<ICoordinatorGrain>(Guid.NewGuid());
        await coordinator.StartAsync(JobMessage.Of(job));
        await using (cancellation.Register(() => coordinator.InterruptAsync().Ignore()))
        {
            JobProgress progress;
            int seen = 0;
            do
            {
                progress = await coordinator.WatchAsync(seen);
                foreach (var level in progress.NewLevels.To<LevelReport[]>())
                {
                    seen++;
                    onLevel?.Invoke(level);
                }
            } while (!progress.Ended);
        }

        return (await coordinator.CollectAsync()).ResultOrThrow().ToResult();
    }
}
