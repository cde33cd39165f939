using AbemCluster.Grains.Jobs;
using StackExchange.Redis;
using static AbemCluster.Silo.StoreOutageException;

namespace AbemCluster.Silo;

/// <summary>A job as Redis holds it, with the claim of its coordinator if it has one.</summary>
internal sealed record StoredJob(byte[] Json, string? Claim)
{
    /// <exception cref="InvalidDataException">The record is damaged, or of a later release.</exception>
    public JobRecord Record => field ??= JobRecord.FromJson(Json);
}

/// <summary>
/// Jobs in Redis. Each is one hash: its record, its claim, its user's wish to cancel, and its checkpoints' pieces. A
/// coordinator can write only while its claim stands, so one that was taken for lost does no harm when it wakes. A
/// full Redis refuses only pieces and new jobs. With a <see cref="PieceFolder"/>, a large checkpoint's later pieces
/// lie there, and the hash has their names. Every call may throw a <see cref="StoreOutageException"/>.
/// </summary>
internal sealed class JobStore(IConnectionMultiplexer redis, PieceFolder folder, SiloSettings settings)
{
    private const string Submission = "submitted";

    /// <summary>So many pieces of each checkpoint stay in Redis, so that small jobs need nothing else.</summary>
    private const int PiecesInRedis = 4;

    private const string RecordField = "record",
        ClaimField = "claim",
        CancelField = "cancel";

    /// <summary>Ids by the time of submission: of all jobs, and of those that have not ended.</summary>
    private static readonly RedisKey All = "abem/jobs",
        Open = "abem/open";
    private static readonly TimeSpan UploadLifetime = TimeSpan.FromHours(1);

    private IDatabase Database => redis.GetDatabase();

    public async Task UploadAsync(string id, int piece, ReadOnlyMemory<byte> bytes) =>
        await new RedisBatch()
            .Then("hset", Upload(id), await EntryAsync(id, Submission, piece, bytes))
            .Then("pexpire", Upload(id), Milliseconds(UploadLifetime))
            .RunAsync(Database);

    /// <summary>Turns an upload into a job. False if pieces are missing.</summary>
    public async Task<bool> SubmitAsync(JobRecord record, int pieces)
    {
        var (id, order) = (record.Id, record.Submitted.ToUnixTimeMilliseconds());
        var batch = new RedisBatch()
            .If(0, "exists", Key(id))
            .If(Math.Max(1, pieces), "hlen", Upload(id))
            .Then("hset", Upload(id), RecordField, (record with { Checkpoints = [new(Submission, pieces)] }).ToJson())
            .Then("rename", Upload(id), Key(id))
            .Then("persist", Key(id))
            .Then("zadd", All, order, id)
            .Then("zadd", Open, order, id);
        return await batch.RunAsync(Database) || await WrapAsync(() => Database.KeyExistsAsync(Key(id)));
    }

    public Task<string[]> AllAsync() => IdsAsync(All);

    public Task<string[]> OpenAsync() => IdsAsync(Open);

    public Task<string[]> NewestAsync(int count) => IdsAsync(All, first: -count);

    public Task<string[]> OldestOpenAsync(int count) => IdsAsync(Open, last: count - 1);

    /// <summary>Takes jobs that have expired off the lists, and deletes their files.</summary>
    public async Task TidyAsync()
    {
        await Task.WhenAll((await AllAsync()).Select(id => DeleteAsync(id, ifItExists: false)));

        // Uploads that were broken off, or what a silo could not delete in its turn.
        foreach (string id in folder.JobsUnchangedFor(TimeSpan.FromDays(settings.KeepDays) + UploadLifetime))
        {
            if (await WrapAsync(() => Database.KeyExistsAsync([Upload(id), Key(id)])) == 0)
            {
                folder.Delete(id);
            }
        }
    }

    /// <summary>False if there is no such job.</summary>
    public Task<bool> DeleteAsync(string id) => DeleteAsync(id, ifItExists: true);

    public async Task<StoredJob?> ReadAsync(string id) =>
        await FieldsAsync(id, RecordField, ClaimField) is [{ IsNull: false } json, var claim]
            ? new(json!, claim)
            : null;

    /// <summary>Empty if there is no such piece.</summary>
    public async Task<byte[]> ReadPieceAsync(string id, string checkpoint, int piece)
    {
        var fields = await FieldsAsync(id, Field(checkpoint, piece), FileField(checkpoint, piece));
        return fields[1].HasValue ? await folder.ReadAsync(id, fields[1]!) : (byte[]?)fields[0] ?? [];
    }

    public async Task<(string? Claim, bool Cancelled)> ReadStandingAsync(string id)
    {
        var fields = await FieldsAsync(id, ClaimField, CancelField);
        return (fields[0], fields[1].HasValue);
    }

    /// <summary>False if the job is not open. Only an open one is stored without a time to expiry.</summary>
    public Task<bool> RequestCancelAsync(string id) =>
        new RedisBatch { EvenIfFull = true }
            .If(-1, "ttl", Key(id))
            .Then("hset", Key(id), CancelField, true)
            .RunAsync(Database);

    /// <summary>False if the job has changed since it was read.</summary>
    public Task<bool> ClaimAsync(StoredJob seen, JobRecord record, string claim) =>
        new RedisBatch { EvenIfFull = true }
            .If(seen.Json, "hget", Key(record.Id), RecordField)
            .Then("hset", Key(record.Id), RecordField, record.ToJson(), ClaimField, claim)
            .RunAsync(Database);

    /// <summary>False, like the next, if the claim no longer stands.</summary>
    public async Task<bool> WritePieceAsync(
        string id,
        string claim,
        string checkpoint,
        int piece,
        ReadOnlyMemory<byte> bytes
    )
    {
        var entry = await EntryAsync(id, checkpoint, piece, bytes);
        return await new RedisBatch()
            .If(claim, "hget", Key(id), ClaimField)
            .Then("hset", Key(id), entry)
            // A lost coordinator may have left the piece in the other place.
            .Then(
                "hdel",
                Key(id),
                entry[0] == Field(checkpoint, piece) ? FileField(checkpoint, piece) : Field(checkpoint, piece)
            )
            .RunAsync(Database);
    }

    /// <summary>
    /// A record with no coordinator gives up the claim. One that has ended starts the time to expiry.
    /// </summary>
    public async Task<bool> WriteAsync(JobRecord record, string claim, IEnumerable<StoredCheckpoint> dropped)
    {
        string key = Key(record.Id);
        var batch = new RedisBatch { EvenIfFull = true }
            .If(claim, "hget", key, ClaimField)
            .Then("hset", key, RecordField, record.ToJson());
        List<RedisValue> files = [];
        foreach (var (name, pieces) in dropped)
        {
            for (int piece = 0; piece < pieces; piece++)
            {
                batch.Then("hdel", key, Field(name, piece), FileField(name, piece));
                files.AddRange(piece < PiecesInRedis ? [] : [FileField(name, piece)]);
            }
        }

        if (record.Coordinator is null)
        {
            batch.Then("hdel", key, ClaimField);
        }

        if (record.HasEnded)
        {
            batch.Then("zrem", Open, record.Id);
            batch.Then("pexpire", key, Milliseconds(TimeSpan.FromDays(settings.KeepDays)));
        }

        var names = files is [] ? [] : await FieldsAsync(record.Id, [.. files]);
        bool written = await batch.RunAsync(Database);
        folder.Delete(record.Id, names.Where(name => written && name.HasValue).Select(name => $"{name}"));
        return written;
    }

    /// <summary>Null where Redis does not say.</summary>
    public async Task<bool?> KeepsLogAsync()
    {
        try
        {
            var info = await WrapAsync(() =>
                Database.ScriptEvaluateReadOnlyAsync("return redis.call('info', 'persistence')")
            );
            return $"{info}".Contains("aof_enabled:1", StringComparison.Ordinal);
        }
        catch (StoreOutageException)
        {
            return null;
        }
    }

    private static string Key(string id) => $"abem/job/{id}";

    private static string Upload(string id) => $"abem/upload/{id}";

    private static RedisValue Field(string checkpoint, int piece) => $"{checkpoint}/{piece}";

    private static RedisValue FileField(string checkpoint, int piece) => $"{checkpoint}/{piece}/file";

    private static long Milliseconds(TimeSpan time) => (long)time.TotalMilliseconds;

    private async Task<bool> DeleteAsync(string id, bool ifItExists)
    {
        bool deleted = await new RedisBatch()
            .If(ifItExists ? 1 : 0, "exists", Key(id))
            .Then("del", Key(id))
            .Then("zrem", All, id)
            .Then("zrem", Open, id)
            .RunAsync(Database);
        if (deleted)
        {
            folder.Delete(id);
        }

        return deleted;
    }

    /// <summary>The field and the value that stand for a piece in its job's hash.</summary>
    private async Task<RedisValue[]> EntryAsync(string id, string checkpoint, int piece, ReadOnlyMemory<byte> bytes) =>
        folder.IsGiven && piece >= PiecesInRedis
            ? [FileField(checkpoint, piece), await folder.WriteAsync(id, bytes)]
            : [Field(checkpoint, piece), bytes];

    private Task<RedisValue[]> FieldsAsync(string id, params RedisValue[] fields) =>
        WrapAsync(() => Database.HashGetAsync(Key(id), fields));

    /// <summary>Negative ranks count from the end, where -1 is the last.</summary>
    private async Task<string[]> IdsAsync(RedisKey list, int first = 0, int last = -1) =>
        [.. (await WrapAsync(() => Database.SortedSetRangeByRankAsync(list, first, last))).Select(id => id.ToString())];
}
