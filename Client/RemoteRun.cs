using AbemCluster.CommandLine;
using AbemCluster.Formats.Results;
using AbemCluster.Grains.Hosting;
using AbemCluster.Grains.Jobs;

namespace AbemCluster.Client;

/// <summary>What the commands that speak to a cluster share.</summary>
internal static class RemoteRun
{
    /// <summary>Connects, and does some work about a job. A signal ends the work, and leaves the job alone.</summary>
    public static async Task<int> WithClientAsync(
        ClusterAccess access,
        Progress progress,
        string? id,
        Func<JobClient, Task<int>> work
    )
    {
        using var interruption = new Interruption(() => { });
        await using var connection = await ClusterConnection.OpenAsync(access, progress.Say);
        try
        {
            return await work(new(connection, interruption.Token));
        }
        catch (OperationCanceledException) when (interruption.Token.IsCancellationRequested)
        {
            throw new OperationCanceledException(
                id is null
                    ? "Interrupted."
                    : $"Interrupted. If the cluster has job {id}, it keeps it. See 'abem jobs --help'."
            );
        }
    }

    public static async Task<int> FetchAsync(JobClient jobs, JobRecord record, ResultFolder folder, Progress progress)
    {
        var job = await jobs.FetchAsync(record, progress.Warn);
        return await Delivery.DeliverAsync(record, job, new(folder, progress));
    }
}
