using AbemCluster.Grains.Jobs;
using AbemCluster.Grains.Silos;
using AbemCluster.Spooling;
using AbemCluster.Storage;
using Orleans.Concurrency;
using Orleans.GrainDirectory;

namespace AbemCluster.Silo;

/// <summary>Serves the clients of this silo's gateway. It keeps nothing, and trusts nothing that they send.</summary>
[StatelessWorker(1)]
[Reentrant]
[GrainDirectory(KeyDirectory.Name)]
internal sealed class JobApiGrain(
    JobStore store,
    JobScheduler scheduler,
    Coordinators coordinators,
    SiloSurvey survey,
    SiloSettings settings,
    TimeProvider clock
) : Grain, IJobApiGrain
{
    private const int LongestName = 1000,
        SurveySeconds = 5;

    public Task<long> SizeLimitAsync() => Task.FromResult(settings.MaxJobBytes);

    public async Task<byte[]> MachinesAsync(int patches)
    {
        var candidates = await survey.SurveyAsync(
            new("", clock.GetUtcNow()),
            patches,
            CancellationToken.None,
            SurveySeconds
        );
        return candidates.Length > 0
            ? StoredJson.Write(candidates.Select(candidate => candidate.Machine))
            : throw new JobApiException("No silo takes work.");
    }

    public Task<bool> UploadAsync(string id, int piece, ReadOnlyMemory<byte> bytes) =>
        UseStore(async () =>
        {
            bool allowed =
                JobRecord.IsId(id)
                && piece >= 0
                && bytes.Length <= Parcel.PieceBytes
                && ((long)piece * Parcel.PieceBytes) + bytes.Length <= settings.MaxJobBytes;
            await (allowed ? store.UploadAsync(id, piece, bytes) : Task.CompletedTask);
            return allowed;
        });

    public Task<bool> SubmitAsync(string id, string name, int pieces, int silos, int parts) =>
        UseStore(async () =>
        {
            var record = new JobRecord(id, string.Concat(name.Take(LongestName)), clock.GetUtcNow())
            {
                MostSilos = silos,
                SweepParts = parts,
            };
            bool stored = JobRecord.IsId(id) && await store.SubmitAsync(record, pieces);
            Task.Run(scheduler.SweepAsync).Ignore();
            return stored;
        });

    public Task<string[]> ListAsync() => UseStore(store.AllAsync);

    public Task<byte[]?> StatusAsync(string id) =>
        UseStore(async () =>
        {
            var job = await store.ReadAsync(id);
            if (job?.Claim is null)
            {
                return job?.Json;
            }

            try
            {
                var coordinator = coordinators.On(JobScheduler.SiloOf(job.Claim), id);
                return (
                    job.Record with
                    {
                        Activity = await Calls.WithinAsync(1, coordinator.ActivityAsync, default),
                    }
                ).ToJson();
            }
            catch (Exception error) when (Calls.IsOfTransport(error) || error is InvalidDataException)
            {
                return job.Json;
            }
        });

    /// <summary>A job that is still in the queue is started, so that it ends at once.</summary>
    public Task<bool> CancelAsync(string id) =>
        UseStore(async () =>
        {
            if (!await store.RequestCancelAsync(id))
            {
                return false;
            }

            await Task.Run(() => scheduler.ScheduleAsync(id, startNew: true));
            return true;
        });

    public Task<bool> DeleteAsync(string id) => UseStore(() => store.DeleteAsync(id));

    public Task<byte[]> DownloadAsync(string id, string checkpoint, int piece) =>
        UseStore(() => store.ReadPieceAsync(id, checkpoint, piece));

    private static async Task<T> UseStore<T>(Func<Task<T>> call)
    {
        try
        {
            return await call();
        }
        catch (StoreOutageException outage)
        {
            throw new JobApiException(outage.Message);
        }
    }
}
