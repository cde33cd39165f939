using AbemCluster.Grains.Jobs;
using AbemCluster.Grains.Silos;
using AbemCluster.Monitoring;
using AbemCluster.Telemetry;

namespace AbemCluster.Silo;

/// <summary>The whole cluster for a silo's dashboard: jobs from Redis, and what is live from the silos.</summary>
internal sealed class ClusterDashboard(JobStore store, Monitors monitors) : IDashboardSource
{
    private const int MostOfEachKind = 50;

    /// <summary>The oldest that are open, since those run, and the newest of all.</summary>
    public async Task<RunView[]> JobsAsync()
    {
        var ids = (await store.OldestOpenAsync(MostOfEachKind)).Union(await store.NewestAsync(MostOfEachKind));
        var records = await Task.WhenAll(ids.Select(ReadAsync));
        return [.. records.OfType<JobRecord>().Select(record => record.ToView()).OrderByDescending(job => job.Started)];
    }

    public async Task<RunView?> JobAsync(string id)
    {
        if (await ReadAsync(id) is not { } record)
        {
            return null;
        }

        var live = await monitors.RunAsync(id, record.Coordinator);
        return (record with { Activity = record.HasEnded ? null : live?.Activity }).ToView() with
        {
            Iterations = live?.Iterations ?? [],
            Patches = live?.Patches ?? [],
        };
    }

    public Task<ProcessLoad[]> LoadsAsync() => monitors.LoadsAsync();

    private async Task<JobRecord?> ReadAsync(string id)
    {
        try
        {
            return (await store.ReadAsync(id))?.Record;
        }
        catch (InvalidDataException damage)
        {
            return new(id, "", default) { State = JobState.Failed, Message = damage.Message };
        }
    }
}
