using System.Globalization;
using System.Text.Json.Serialization;
using AbemCluster.Adaptivity;
using AbemCluster.Grains.Patches;
using AbemCluster.Jobs;
using AbemCluster.Spooling;
using AbemCluster.Storage;
using AbemCluster.Telemetry;

namespace AbemCluster.Grains.Jobs;

internal enum JobState
{
    Queued,
    Running,
    Finished,
    Cancelled,
    Failed,
}

/// <summary>A silo's part of the matrix.</summary>
internal sealed record Holding(string Silo, int Cores, long MatrixBytes);

/// <summary>A checkpoint in the store.</summary>
internal sealed record StoredCheckpoint(string Name, int Pieces)
{
    /// <param name="readPiece">Gets a piece, given the name of its checkpoint and its number.</param>
    public async Task<Parcel> ReadAsync(Func<string, int, Task<byte[]>> readPiece)
    {
        var spool = new Spool();
        for (int piece = 0; piece < Pieces; piece++)
        {
            spool.Add(await readPiece(Name, piece));
        }

        return spool.Parcel;
    }
}

/// <summary>What is known of a job, apart from its checkpoints. It is stored, sent and shown as JSON.</summary>
internal sealed record JobRecord(string Id, string Name, DateTimeOffset Submitted)
{
    private const int CurrentVersion = 1;

    /// <summary>The ids of a sweep's parts end in their number.</summary>
    private const int PartDigits = 3;

    public int FormatVersion { get; init; } = CurrentVersion;

    public JobState State { get; init; }

    /// <summary>What the job waits for, or why it ended early.</summary>
    public string? Message { get; init; }

    /// <summary>The job failed because it cannot be solved as given.</summary>
    public bool BadInput { get; init; }

    /// <summary>Null unless the loop came to an end, and left a result.</summary>
    public StopReason? StopReason { get; init; }

    /// <summary>A limit ended it before its tolerance was met.</summary>
    public bool MissedTolerance { get; init; }

    /// <summary>If it is a part of a sweep, the number of those.</summary>
    public int SweepParts { get; init; }

    public DateTimeOffset? Ended { get; init; }

    /// <summary>The silo of its coordinator.</summary>
    public string? Coordinator { get; init; }

    /// <summary>The number of coordinators that it has had.</summary>
    public int Claims { get; init; }

    /// <summary>Failures since the last checkpoint or saved iterate.</summary>
    public int Setbacks { get; init; }

    /// <summary>The most silos that the cluster has had since the job was submitted.</summary>
    public int MostSilos { get; init; }

    /// <summary>Losses, hand-overs and damaged checkpoints, a sentence or two each.</summary>
    public IReadOnlyList<string> Events { get; init; } = [];

    public IReadOnlyList<LevelReport> Levels { get; init; } = [];

    /// <summary>Where the last level's matrix lay.</summary>
    public IReadOnlyList<Holding> Holdings { get; init; } = [];

    /// <summary>The last level's GMRES: bytes between silos, and the number of exchanges.</summary>
    public Traffic GmresTraffic { get; init; }

    /// <summary>Newest first. The last is the job as it was submitted.</summary>
    public IReadOnlyList<StoredCheckpoint> Checkpoints { get; init; } = [];

    /// <summary>The iterate of a long solve after the newest checkpoint.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public StoredCheckpoint? Iterate { get; init; }

    /// <summary>If it is traced, the span of its first coordinator, so that later ones stay in the trace.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Trace { get; init; }

    /// <summary>What the coordinator is doing at this moment. It is asked for, and not stored.</summary>
    public string? Activity { get; init; }

    [JsonIgnore]
    public bool HasEnded => State >= JobState.Finished;

    /// <summary>What it did not achieve, if it has finished. It is written for scripts, and never read.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Shortfall => Adaptivity.Shortfall.Of(StopReason, MissedTolerance);

    [JsonIgnore]
    public LevelReport? LastSolved => Levels.LastOrDefault(level => level.EtaSquared is not null);

    /// <summary>Those whose report is complete: a level is stored before it is marked and refined.</summary>
    [JsonIgnore]
    public IReadOnlyList<LevelReport> RefinedLevels =>
        !HasEnded && Levels is [.., { RefineTime.Ticks: 0 }] ? [.. Levels.SkipLast(1)] : Levels;

    /// <summary>A sweep goes by the id of its first part. Any other id stands for its job alone.</summary>
    [JsonIgnore]
    public string[] Ids =>
        SweepParts > 0 && Id == PartId(Id, 0)
            ? [.. Enumerable.Range(0, SweepParts).Select(part => PartId(Id, part))]
            : [Id];

    public static string PartId(string id, int part) =>
        id[..^PartDigits] + part.ToString($"x{PartDigits}", CultureInfo.InvariantCulture);

    public static string NewId() => RunWatch.NewId();

    public static bool IsId(string text) => text.Length == RunWatch.IdLength && text.All(char.IsAsciiHexDigitLower);

    /// <exception cref="InvalidDataException">The record is damaged, or of a later release.</exception>
    public static JobRecord FromJson(ReadOnlySpan<byte> json) =>
        StoredJson.Read<JobRecord>(json) is { FormatVersion: <= CurrentVersion } record
            ? record
            : throw new InvalidDataException("The job was stored by a later release. Upgrade this one.");

    public byte[] ToJson() => StoredJson.Write(this);

    public RunView ToView() =>
        new(Id, Name, Submitted)
        {
            State = State.ToString().ToLowerInvariant(),
            Shortfall = Shortfall,
            Activity = Message ?? Activity,
            Levels = Levels,
            Events = Events,
        };

    public JobRecord With(string happening) => this with { Events = [.. Events, happening] };

    /// <summary>The job at the newest of its checkpoints that is whole; null if none is.</summary>
    /// <param name="readPiece">Gets a piece, given the name of its checkpoint and its number.</param>
    /// <param name="onDamage">Is told of each checkpoint that is passed over.</param>
    public Task<Job?> LoadAsync(Func<string, int, Task<byte[]>> readPiece, Action<string> onDamage) =>
        Checkpoint.FirstWholeAsync(
            Checkpoints,
            stored => $"The checkpoint {stored.Name}",
            stored => stored.ReadAsync(readPiece),
            onDamage
        );
}
