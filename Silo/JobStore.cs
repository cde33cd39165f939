using AbemCluster.Grains.Jobs;
using StackExchange.Redis;

namespace AbemCluster.Silo;

/// <summary>A job as Redis holds it, with the claim of its coordinator if it has one.</summary>
internal sealed record StoredJob(byte[] Json, string? Claim)
{
    /// <exception cref="InvalidDataException">The record is damaged, or of a later release.</exception>
    public JobRecord Record => field ??= JobRecord.FromJson(Json);
}

/// <summary>
/// Jobs in Redis. Each is one hash: its record, its claim, its user's wish to cancel, and its checkpoints' pieces. A
/// coordinator can write only while its claim stands, so one that was taken for lost does no harm when it wakes.
/// </summary>
internal sealed class JobStore(IConnectionMultiplexer redis, SiloSettings settings)
{
    private const string Submission = "submitted";
    private const string RecordField = "record",
        ClaimField = "claim",
        CancelField = "cancel";

    /// <summary>Ids by the time of submission: of all jobs, and of those that have not ended.</summary>
    private static readonly RedisKey All = "abem/jobs",
        Open = "abem/open";
    private static readonly TimeSpan UploadLifetime = TimeSpan.FromHours(1);

    private IDatabase Database => redis.GetDatabase();

    public async Task UploadAsync(string id, int piece, ReadOnlyMemory<byte> bytes) =>
        await Transact(batch =>
        {
            batch.HashSetAsync(Upload(id), Field(Submission, piece), bytes).Ignore();
            batch.KeyExpireAsync(Upload(id), UploadLifetime).Ignore();
        });

    /// <summary>Turns an upload into a job. False if pieces are missing.</summary>
    public async Task<bool> SubmitAsync(JobRecord record, int pieces) =>
        await Transact(batch =>
        {
            var (id, order) = (record.Id, record.Submitted.ToUnixTimeMilliseconds());
            batch.AddCondition(Condition.KeyNotExists(Key(id)));
            batch.AddCondition(Condition.HashLengthEqual(Upload(id), Math.Max(1, pieces)));
            batch.KeyRenameAsync(Upload(id), Key(id)).Ignore();
            batch.KeyPersistAsync(Key(id)).Ignore();
            batch
                .HashSetAsync(Key(id), RecordField, (record with { Checkpoints = [new(Submission, pieces)] }).ToJson())
                .Ignore();
            batch.SortedSetAddAsync(All, id, order).Ignore();
            batch.SortedSetAddAsync(Open, id, order).Ignore();
        }) || await Database.KeyExistsAsync(Key(record.Id));

    public Task<string[]> AllAsync() => IdsAsync(All);

    public Task<string[]> OpenAsync() => IdsAsync(Open);

    public Task<string[]> NewestAsync(int count) => IdsAsync(All, first: -count);

    public Task<string[]> OldestOpenAsync(int count) => IdsAsync(Open, last: count - 1);

    /// <summary>Takes jobs that have expired off the lists.</summary>
    public async Task TidyAsync() =>
        await Task.WhenAll(
            (await AllAsync()).Select(async id =>
                !await Database.KeyExistsAsync(Key(id))
                && await Transact(batch =>
                {
                    batch.SortedSetRemoveAsync(All, id).Ignore();
                    batch.SortedSetRemoveAsync(Open, id).Ignore();
                })
            )
        );

    public async Task<StoredJob?> ReadAsync(string id) =>
        await Database.HashGetAsync(Key(id), [RecordField, ClaimField]) is [{ IsNull: false } json, var claim]
            ? new(json!, claim)
            : null;

    /// <summary>Empty if there is no such piece.</summary>
    public async Task<byte[]> ReadPieceAsync(string id, string checkpoint, int piece) =>
        (byte[]?)await Database.HashGetAsync(Key(id), Field(checkpoint, piece)) ?? [];

    public async Task<(string? Claim, bool Cancelled)> ReadStandingAsync(string id)
    {
        var fields = await Database.HashGetAsync(Key(id), [ClaimField, CancelField]);
        return (fields[0], fields[1].HasValue);
    }

    /// <summary>False if the job is not open.</summary>
    public Task<bool> RequestCancelAsync(string id) =>
        Transact(batch =>
        {
            batch.AddCondition(Condition.SortedSetContains(Open, id));
            batch.HashSetAsync(Key(id), CancelField, true).Ignore();
        });

    /// <summary>False if the job has changed since it was read.</summary>
    public Task<bool> ClaimAsync(StoredJob seen, JobRecord record, string claim) =>
        Transact(batch =>
        {
            batch.AddCondition(Condition.HashEqual(Key(record.Id), RecordField, seen.Json));
            batch.HashSetAsync(Key(record.Id), [new(RecordField, record.ToJson()), new(ClaimField, claim)]).Ignore();
        });

    /// <summary>False, like the next, if the claim no longer stands.</summary>
    public Task<bool> WritePieceAsync(
        string id,
        string claim,
        string checkpoint,
        int piece,
        ReadOnlyMemory<byte> bytes
    ) => Fenced(id, claim, batch => batch.HashSetAsync(Key(id), Field(checkpoint, piece), bytes).Ignore());

    /// <summary>
    /// A record with no coordinator gives up the claim. One that has ended starts the time to expiry.
    /// </summary>
    public Task<bool> WriteAsync(JobRecord record, string claim, IEnumerable<StoredCheckpoint> dropped) =>
        Fenced(record.Id, claim, batch =>
        {
            var key = Key(record.Id);
            batch.HashSetAsync(key, RecordField, record.ToJson()).Ignore();
            foreach (var (name, pieces) in dropped)
            {
                batch
                    .HashDeleteAsync(key, [.. Enumerable.Range(0, pieces).Select(piece => Field(name, piece))])
                    .Ignore();
            }

            if (record.Coordinator is null)
            {
                batch.HashDeleteAsync(key, ClaimField).Ignore();
            }

            if (record.HasEnded)
            {
                batch.SortedSetRemoveAsync(Open, record.Id).Ignore();
                batch.KeyExpireAsync(key, TimeSpan.FromDays(settings.KeepDays)).Ignore();
            }
        });

    /// <summary>Null where Redis does not say.</summary>
    public async Task<bool?> KeepsLogAsync()
    {
        try
        {
            string info = $"{await Database.ScriptEvaluateReadOnlyAsync("return redis.call('info', 'persistence')")}";
            return info.Contains("aof_enabled:1", StringComparison.Ordinal);
        }
        catch (Exception error) when (RedisOutage.Is(error))
        {
            return null;
        }
    }

    private static RedisKey Key(string id) => $"abem/job/{id}";

    private static RedisKey Upload(string id) => $"abem/upload/{id}";

    private static RedisValue Field(string checkpoint, int piece) => $"{checkpoint}/{piece}";

    /// <summary>Negative ranks count from the end, where -1 is the last.</summary>
    private async Task<string[]> IdsAsync(RedisKey list, int first = 0, int last = -1) =>
        [.. (await Database.SortedSetRangeByRankAsync(list, first, last)).Select(id => id.ToString())];

    /// <summary>Redis watches whole keys, so a transaction also fails when the user cancels at that moment.</summary>
    private async Task<bool> Fenced(string id, string claim, Action<ITransaction> write)
    {
        do
        {
            if (
                await Transact(batch =>
                {
                    batch.AddCondition(Condition.HashEqual(Key(id), ClaimField, claim));
                    write(batch);
                })
            )
            {
                return true;
            }
        } while ((await ReadStandingAsync(id)).Claim == claim);
        return false;
    }

    private Task<bool> Transact(Action<ITransaction> fill)
    {
        var batch = Database.CreateTransaction();
        fill(batch);
        return batch.ExecuteAsync();
    }
}
