using System.Globalization;
using AbemCluster.Adaptivity;
using AbemCluster.Grains.Messages;
using AbemCluster.Patches;

namespace AbemCluster.Grains;

/// <summary>
/// Drives the adaptive loop over the job's patch grains. The loop runs outside the grain's turns, so that status calls
/// never wait for marking or refinement.
/// </summary>
internal sealed class CoordinatorGrain(TimeProvider clock) : Grain, ICoordinatorGrain, IDisposable
{
    private static readonly TimeSpan LongestWatch = TimeSpan.FromSeconds(5);

    private readonly CancellationTokenSource interruption = new();
    private readonly Lock gate = new();
    private readonly List<LevelReport> levels = [];
    private TaskCompletionSource nextLevel = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Task<JobOutcome>? outcome;

    private Task<JobOutcome> Outcome =>
        outcome ?? throw new InvalidOperationException($"Job {this.GetPrimaryKey()} is not known.");

    public Task StartAsync(JobMessage job)
    {
        var (id, grains) = (this.GetPrimaryKey(), GrainFactory);
        outcome ??= Task.Run(() => RunAsync(job, id, grains));
        DelayDeactivation(Timeout.InfiniteTimeSpan);
        return Task.CompletedTask;
    }

    public async Task<JobProgress> WatchAsync(int seen)
    {
        Task news;
        lock (gate)
        {
            news = levels.Count > seen ? Task.CompletedTask : nextLevel.Task;
        }

        await Task.WhenAny(news, Outcome, Task.Delay(LongestWatch, clock));
        lock (gate)
        {
            return new(Json.Of(levels.Skip(seen)), Outcome.IsCompleted);
        }
    }

    public Task InterruptAsync() => interruption.CancelAsync();

    public Task<JobOutcome> CollectAsync()
    {
        DeactivateOnIdle();
        return Outcome;
    }

    public void Dispose()
    {
        interruption.Cancel();
        interruption.Dispose();
    }

    private async Task<JobOutcome> RunAsync(JobMessage message, Guid id, IGrainFactory grains)
    {
        try
        {
            var job = message.ToJob();
            job.Options.Validate();
            IPatchGrain[] patches =
            [
                .. Enumerable
                    .Range(0, job.Options.PatchCount)
                    .Select(number => grains.GetGrain<IPatchGrain>(id, number.ToString(CultureInfo.InvariantCulture))),
            ];
            try
            {
                await Task.WhenAll(patches.Select((patch, number) => patch.OpenAsync(number, patches.Length)));
                var set = new PatchSet([.. patches.Select(patch => new RemotePatch(patch))]);
                return new(ResultMessage.Of(await job.RunAsync(set, Publish, interruption.Token)));
            }
            finally
            {
                await Task.WhenAll(patches.Select(patch => patch.CloseAsync()));
            }
        }
        catch (Exception error)
        {
            return JobOutcome.Of(error);
        }
    }

    private void Publish(LevelReport level)
    {
        lock (gate)
        {
            levels.Add(level);
            nextLevel.SetResult();
            nextLevel = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }
}
