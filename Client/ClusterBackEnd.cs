using AbemCluster.Adaptivity;
using AbemCluster.CommandLine;
using AbemCluster.Grains.Jobs;
using AbemCluster.Jobs;
using AbemCluster.Planning;
using AbemCluster.Telemetry;

namespace AbemCluster.Client;

/// <summary>
/// Has a cluster solve the runs of a compact sweep, which this process chooses. Each is deleted once it is fetched.
/// </summary>
internal sealed class ClusterBackEnd(JobClient jobs, Machine[] machines, Progress progress) : IBackEnd
{
    public Machine[] Machines(SolverOptions options) => machines;

    public Task<ProcessLoad[]> LoadsAsync() => Task.FromResult<ProcessLoad[]>([]);

    public async Task<int> RunAsync(Job job, RunOutput output) => await DeliverAsync(await SubmitAsync(job), output);

    public async Task<Deliver[]> SolveSideBySideAsync((Job Job, RunOutput Output)[] runs)
    {
        List<string> ids = [];
        foreach (var (lane, run) in runs.Index())
        {
            ids.Add(await SubmitAsync(run.Job.InLane(lane)));
        }

        return [.. ids.Select<string, Deliver>(id => output => DeliverAsync(id, output))];
    }

    /// <summary>An id that ends in part 0 would stand for a whole sweep.</summary>
    private async Task<string> SubmitAsync(Job job)
    {
        string id = JobRecord.PartId(JobRecord.NewId(), 1);
        await jobs.SubmitAsync(id, job, same => same);
        return id;
    }

    private async Task<int> DeliverAsync(string id, RunOutput output)
    {
        progress.Say($"It is job {id} on the cluster.");
        var record = await jobs.FollowAsync(id, progress.Show);
        int code = await Delivery.DeliverAsync(record, await jobs.FetchAsync(record, progress.Warn), output);
        await jobs.DeleteAsync(id);
        return code;
    }
}
