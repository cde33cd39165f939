using System.Runtime.CompilerServices;
using AbemCluster.Adaptivity;
using AbemCluster.Grains.Jobs;
using AbemCluster.Jobs;
using AbemCluster.Spooling;
using AbemCluster.Storage;
using Microsoft.Extensions.Logging;

namespace AbemCluster.Silo;

/// <summary>A job in Redis, under one claim. While the store is away, the job waits at its next write.</summary>
internal sealed partial class RedisJournal(
    JobStore store,
    JobRecord claimed,
    string claim,
    SiloSettings settings,
    ILogger logger
) : IJournal, IDisposable
{
    /// <summary>With fewer unknowns and values, a client has the fields in a moment.</summary>
    private const int FewUnknowns = 1000,
        FewValues = 10_000;

    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(0.5);

    private readonly CancellationTokenSource cancelled = new(),
        displaced = new();

    public JobRecord Record { get; private set; } = claimed;

    public CancellationToken Cancelled => cancelled.Token;

    public CancellationToken Displaced => displaced.Token;

    /// <summary>Looks whether the claim stands, and whether the user has cancelled.</summary>
    public async Task RefreshAsync()
    {
        var standing = await store.ReadStandingAsync(Record.Id);
        await (
            standing.Claim != claim ? displaced.CancelAsync()
            : standing.Cancelled ? cancelled.CancelAsync()
            : Task.CompletedTask
        );
    }

    /// <summary>The fields would be most of a small job, and very large ones would fill Redis.</summary>
    public bool KeepsFields(Job job)
    {
        double values = OutputSize.Of(job).Values;
        return (job.Solution.LastReport.Unknowns >= FewUnknowns || values >= FewValues)
            && values * Unsafe.SizeOf<Complex>() <= settings.MaxJobBytes;
    }

    public async Task<Job> LoadAsync()
    {
        var record = Record;
        var job = await record.LoadAsync(ReadPieceAsync, damage =>
            record = record.With(damage) with { Checkpoints = [.. record.Checkpoints.Skip(1)] }
        );
        if (record != Record)
        {
            await WriteAsync(record with { Levels = job?.State?.Levels ?? [] });
        }

        return (job ?? throw new InvalidDataException("All that was stored of the job is damaged.")) with
        {
            Iterate = record.Iterate is { } saved
                ? await IterateFormat.ReadAsync(() => saved.ReadAsync(ReadPieceAsync))
                : null,
        };

        // A job whose piece folder is gone for good can still be cancelled.
        Task<byte[]> ReadPieceAsync(string checkpoint, int piece) =>
            PersistAsync(() => store.ReadPieceAsync(Record.Id, checkpoint, piece), Cancelled);
    }

    public async Task WriteAsync(JobRecord record, Job? checkpoint = null)
    {
        if (checkpoint is not null)
        {
            string name = record.HasEnded ? "result" : $"level-{checkpoint.Solution.LastReport.Level}";
            var stored = await StoreAsync(name, checkpoint);

            // This one, the one before it, and the job as it was submitted.
            var earlier = record.Checkpoints;
            record = record with { Checkpoints = [stored, .. earlier.SkipLast(1).Take(1), earlier[^1]] };
        }

        record = checkpoint is not null || record.HasEnded ? record with { Iterate = null } : record;
        StoredCheckpoint[] dropped = [.. Stored(Record).Except(Stored(record))];
        await FenceAsync(() => store.WriteAsync(record, claim, dropped));
        Record = record;

        static IEnumerable<StoredCheckpoint> Stored(JobRecord of) =>
            of.Iterate is { } iterate ? [.. of.Checkpoints, iterate] : of.Checkpoints;
    }

    /// <summary>Two names take turns, so that the last iterate stays whole while the next is written.</summary>
    public async Task SaveAsync(SavedIterate iterate)
    {
        string name = Record.Iterate?.Name == "iterate-a" ? "iterate-b" : "iterate-a";
        if (await TryStoreAsync(name, IterateFormat.Of(iterate), waitsForRoom: false) is { } stored)
        {
            await WriteAsync(Record with { Iterate = stored, Setbacks = 0 });
        }
    }

    /// <summary>The scheduler does not call it, since it may still refresh a journal whose job has ended.</summary>
    public void Dispose()
    {
        cancelled.Dispose();
        displaced.Dispose();
    }

    /// <summary>
    /// If Redis is full, the fields are left to the client. If it is full without them, the record says so, and the job
    /// waits for room unless it is cancelled.
    /// </summary>
    private async Task<StoredCheckpoint> StoreAsync(string name, Job checkpoint) =>
        await TryStoreAsync(name, Checkpoint.Of(checkpoint), waitsForRoom: checkpoint.Fields is null)
        ?? (
            checkpoint.Fields is null
                ? throw new OperationCanceledException()
                : await StoreAsync(name, checkpoint with { Fields = null })
        );

    /// <summary>Null if the store is full, and the job does not wait for room or is cancelled.</summary>
    private async Task<StoredCheckpoint?> TryStoreAsync(string name, Parcel parcel, bool waitsForRoom)
    {
        bool givenUp = false;
        for (int index = 0; index < parcel.PieceCount() && !givenUp; index++)
        {
            await FenceAsync(() => WriteOrExplainAsync(index));
        }

        return givenUp ? null : new(name, parcel.PieceCount());

        async Task<bool> WriteOrExplainAsync(int index)
        {
            try
            {
                return await store.WritePieceAsync(Record.Id, claim, name, index, parcel.Piece(index));
            }
            catch (StoreOutageException outage) when (outage.IsFull)
            {
                givenUp = !waitsForRoom || Cancelled.IsCancellationRequested;
                if (givenUp)
                {
                    return await store.WriteAsync(Record, claim, dropped: [new(name, index)]);
                }

                await store.WriteAsync(Record with { Message = outage.Message }, claim, dropped: []);
                throw;
            }
        }
    }

    private async Task FenceAsync(Func<Task<bool>> write)
    {
        if (!await PersistAsync(write))
        {
            await displaced.CancelAsync();
            Displaced.ThrowIfCancellationRequested();
        }
    }

    private async Task<T> PersistAsync<T>(Func<Task<T>> call, CancellationToken giveUp = default)
    {
        for (bool first = true; ; first = false)
        {
            try
            {
                return await call();
            }
            catch (StoreOutageException outage)
            {
                if (first)
                {
                    LogOutage(Record.Id, outage.Store, outage.Message);
                }

                giveUp.ThrowIfCancellationRequested();
                await Task.Delay(Pause, Displaced);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Job {Job} waits for {Store}. {Cause}")]
    private partial void LogOutage(string job, string store, string cause);
}
