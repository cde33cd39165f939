using System.Diagnostics;
using AbemCluster.Adaptivity;
using AbemCluster.Grains.Hosting;
using AbemCluster.Hardware;
using AbemCluster.Jobs;
using AbemCluster.Planning;
using AbemCluster.Storage;

namespace AbemCluster.Grains.Jobs;

/// <summary>
/// Submits jobs to a cluster, follows them and fetches them. Cancelling ends the waiting, never a job.
/// </summary>
internal sealed class JobClient(ClusterConnection cluster, CancellationToken cancellation)
{
    /// <summary>A job is asked after again when this part of the time so far has passed, within some limits.</summary>
    private const double PausePart = 0.02,
        ShortestPauseSeconds = 0.25,
        LongestPauseSeconds = 2;

    /// <summary>Whether its user has stopped waiting.</summary>
    public bool IsAbandoned => cancellation.IsCancellationRequested;

    /// <summary>Checks a job against the cluster, and sends it under an id.</summary>
    /// <param name="id">A new one.</param>
    /// <param name="job">The job.</param>
    /// <param name="annotate">Is called once the job is known to fit, and returns it with its notes.</param>
    /// <exception cref="InputException">It is too large.</exception>
    public async Task SubmitAsync(string id, Job job, Func<Job, Job> annotate)
    {
        var machines = await MachinesAsync(job.Options);
        RunLimits.Check(job.Problem, job.Options, machines);
        var parcel = Checkpoint.Of(annotate(job));
        long limit = await Ask(api => api.SizeLimitAsync());
        foreach (var (index, piece) in parcel.Pieces().Index())
        {
            InputException.Unless(
                parcel.Length <= limit && await Ask(api => api.UploadAsync(id, index, piece)),
                $"The job's mesh and points take {MachineMemory.Describe(parcel.Length)}, but the cluster accepts "
                    + $"{MachineMemory.Describe(limit)}. Its silos' --max-job-size sets that."
            );
        }

        int parts = job.Place?.Count ?? 0;
        if (!await Ask(api => api.SubmitAsync(id, job.Title, parcel.PieceCount(), machines.Length, parts)))
        {
            throw new IOException("Redis lost a part of the job while it was sent. Submit it again.");
        }
    }

    public async Task<Machine[]> MachinesAsync(SolverOptions options) =>
        StoredJson.Read<Machine[]>(await Ask(api => api.MachinesAsync(options.PatchCount)));

    /// <summary>Oldest first.</summary>
    public async IAsyncEnumerable<JobRecord> ListAsync(Action<string> onDamage)
    {
        foreach (string id in await Ask(api => api.ListAsync()))
        {
            if (await FindAsync(id, onDamage) is { } record)
            {
                yield return record;
            }
        }
    }

    /// <exception cref="InputException">There is no such job.</exception>
    public async Task<JobRecord> StatusAsync(string id) =>
        await FindAsync(id)
        ?? throw new InputException($"The cluster has no job {id}. It may have expired; see 'abem jobs list'.");

    /// <summary>Shows the record again and again, until the job has ended.</summary>
    public async Task<JobRecord> FollowAsync(string id, Action<JobRecord> show)
    {
        for (var age = Stopwatch.StartNew(); ;)
        {
            var record = await StatusAsync(id);
            show(record);
            if (record.HasEnded)
            {
                return record;
            }

            double pause = Math.Clamp(PausePart * age.Elapsed.TotalSeconds, ShortestPauseSeconds, LongestPauseSeconds);
            await Task.Delay(TimeSpan.FromSeconds(pause), cancellation);
        }
    }

    public Task CancelAsync(string id) => Ask(api => api.CancelAsync(id));

    public Task DeleteAsync(string id) => Ask(api => api.DeleteAsync(id));

    /// <summary>The job at its newest whole checkpoint, which is its result once it has ended.</summary>
    public Task<Job?> FetchAsync(JobRecord record, Action<string> onDamage) =>
        record.LoadAsync((checkpoint, piece) => Ask(api => api.DownloadAsync(record.Id, checkpoint, piece)), onDamage);

    public async Task<JobRecord?> FindAsync(string id) =>
        await Ask(api => api.StatusAsync(id)) is { } json ? JobRecord.FromJson(json) : null;

    /// <summary>Null also if its record cannot be read.</summary>
    public async Task<JobRecord?> FindAsync(string id, Action<string> onDamage)
    {
        try
        {
            return await FindAsync(id);
        }
        catch (InvalidDataException damage)
        {
            onDamage($"Job {id}: {damage.Message}");
            return null;
        }
    }

    private Task<T> Ask<T>(Func<IJobApiGrain, Task<T>> call) => cluster.Api.AskAsync(call, cancellation);
}
