using AbemCluster.Grains.Silos;
using Microsoft.Extensions.DependencyInjection;

namespace AbemCluster.Grains.Jobs;

/// <summary>
/// Runs a job's <see cref="JobRunner"/> outside the grain's turns, so that status calls never wait for marking or
/// refinement.
/// </summary>
internal sealed class CoordinatorGrain(Coordinators coordinators) : PinnedGrain, ICoordinatorGrain
{
    private JobRunner? runner;

    public Task<bool> StartAsync(string job)
    {
        var assignment = coordinators.Take(job);
        if (assignment is var (journal, done))
        {
            RunAsync(journal, done).Ignore();
        }

        return Task.FromResult(assignment is not null);
    }

    public Task<string?> ActivityAsync() => Task.FromResult(runner?.Status);

    private async Task RunAsync(IJournal journal, TaskCompletionSource done)
    {
        runner = ActivatorUtilities.CreateInstance<JobRunner>(ServiceProvider, journal);
        DelayDeactivation(Timeout.InfiniteTimeSpan);
        var run = Task.Run(runner.RunAsync);
        await Task.WhenAny(run);
        await Task.Run(() => runner.DisposeAsync().AsTask());
        runner = null;
        DelayDeactivation(TimeSpan.Zero);
        done.SetFromTask(run);
    }
}
