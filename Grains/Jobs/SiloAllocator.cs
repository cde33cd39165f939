using AbemCluster.Adaptivity;
using AbemCluster.Grains.Patches;
using AbemCluster.Grains.Silos;
using AbemCluster.Parallel;
using AbemCluster.Planning;

namespace AbemCluster.Grains.Jobs;

/// <summary>
/// Finds a job its silos, anew for each level. A job that waits for memory holds none, so jobs cannot block each other.
/// </summary>
internal sealed class SiloAllocator(
    IJournal journal,
    IGrainFactory grains,
    SiloSurvey survey,
    LeaseTable leases,
    WorkOptions options,
    TimeProvider clock
) : IMachines, IAsyncDisposable
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(0.25);

    private readonly CancellationTokenSource abandon = CancellationTokenSource.CreateLinkedTokenSource(
        leases.Closed,
        journal.Displaced
    );

    /// <summary>Silos that other silos could not reach, and when. The job avoids them for a while.</summary>
    private readonly Dictionary<SiloAddress, long> cutOff = [];
    private Candidate[] candidates = [];
    private Dictionary<SiloAddress, (Machine Machine, double Share)> shares = [];
    private MemoryNeed? reserved;
    private long[] matrixBytes = [];
    private bool hasWaitedInVain;

    /// <summary>The least number of patches.</summary>
    public int Patches { get; set; } = 1;

    /// <summary>For a part of a sweep that is fastest on one silo, a number that chooses that silo.</summary>
    public int? Lane { get; set; }

    public Balance Balance { get; } = new();

    public PatchGroup? Group { get; private set; }

    /// <summary>This silo should leave the job to another.</summary>
    public bool MustLeave => leases.Leaving || abandon.IsCancellationRequested;

    /// <summary>The number of silos that answered last.</summary>
    public int Silos => candidates.Length;

    /// <summary>Longer than the lease of a lost coordinator, which ends after twice --failure-seconds.</summary>
    private TimeSpan LongestRefusal => TimeSpan.FromSeconds(3 * options.FailureSeconds);

    private TimeSpan Avoidance => TimeSpan.FromSeconds(30 * options.FailureSeconds);

    private Machine[] Machines => [.. candidates.Select(one => Balance.Paced(SiloSurvey.Host(one.Silo), one.Machine))];

    private Ticket Ticket => new(journal.Record.Id, journal.Record.Submitted);

    public Task<Machine[]> SurveyAsync(CancellationToken cancellation) => SurveyAsync(Ticket, cancellation);

    public async Task ReserveAsync(MemoryNeed need, CancellationToken cancellation)
    {
        Balance.Learn();
        Group?.ThrowIfLost();
        long refusedSince = clock.GetTimestamp();
        while (!(SharesOf(need) is { } planned && await TryAllocateAsync(need, planned)))
        {
            Group?.ThrowIfLost();
            await ReleaseAsync();
            if (need.Spare(Machines) < 0)
            {
                throw new PatchesLostException("Silos have left while the job waited for memory.", orderly: true);
            }

            bool waiting = SharesOf(need) is null;
            if (waiting)
            {
                await AnnounceAsync(JobState.Queued, "Waiting for memory that other jobs hold.");
                refusedSince = clock.GetTimestamp();
            }
            else if (clock.GetElapsedTime(refusedSince) > LongestRefusal)
            {
                throw new PatchesLostException("Silos keep refusing the memory that they offer.", orderly: false);
            }

            await Task.Delay(Pause * (0.5 + Random.Shared.NextDouble()), cancellation);
            await SurveyAsync(Ticket with { Waiting = waiting }, cancellation);
        }

        await AnnounceAsync(JobState.Running, null);
    }

    /// <summary>Gives back what the reservation held beyond each patch's matrix as it turned out.</summary>
    public Task SettleAsync(long[] bytesOfPatches)
    {
        matrixBytes = bytesOfPatches;
        return Group is { } group && reserved is { } need
            ? group.ReserveAsync(Ticket, journal.Record.Claims, silo =>
                (need with { Matrix = 0 }).On(shares[silo].Machine, shares[silo].Share)
                + group.Members[silo].Sum(patch => matrixBytes[patch])
            )
            : Task.CompletedTask;
    }

    public Holding[] Holdings() =>
        [
            .. Group?.Members.Select(member => new Holding(
                SiloSurvey.Name(member.Key),
                shares[member.Key].Machine.Cores,
                member.Sum(patch => matrixBytes.ElementAtOrDefault(patch))
            ))
                ?? [],
        ];

    public bool ExpectsMore(SolverOptions run) =>
        Silos < journal.Record.MostSilos
        && !hasWaitedInVain
        && !(run.MaxMemoryBytes < candidates.Sum(candidate => candidate.Machine.Capacity));

    /// <summary>
    /// After a shortage of memory: if the cluster has shrunk, waits a while for it to grow. True if the loop should
    /// look again: with more silos, with shorter steps, or because the job was cancelled.
    /// </summary>
    public async Task<bool> AwaitMissingSilosAsync(SolverOptions job)
    {
        int before = Silos;
        if (!ExpectsMore(job))
        {
            return false;
        }

        for (var waited = TimeSpan.Zero; waited < options.Rejoin; waited += Pause)
        {
            await ReleaseAsync();
            await AnnounceAsync(JobState.Running, "Waiting for lost silos: the next level needs their memory.");
            await Task.Delay(Pause);
            await SurveyAsync(CancellationToken.None);
            if (Silos > before || journal.Cancelled.IsCancellationRequested)
            {
                return true;
            }
        }

        hasWaitedInVain = true;
        return job.Target is not null;
    }

    public async Task ReleaseAsync()
    {
        (var released, Group) = (Group, null);
        if (released?.CutOff is { } silo)
        {
            cutOff[silo] = clock.GetTimestamp();
        }

        if (released is not null)
        {
            await released.DisposeAsync();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await ReleaseAsync();
        abandon.Dispose();
    }

    private async Task<Machine[]> SurveyAsync(Ticket ticket, CancellationToken cancellation)
    {
        while (!MustLeave)
        {
            cancellation.ThrowIfCancellationRequested();
            candidates = await survey.SurveyAsync(ticket, Patches, cancellation, avoid: IsAvoided);
            hasWaitedInVain &= Silos < journal.Record.MostSilos;
            if (candidates.Length > 0)
            {
                return Machines;
            }

            await Task.Delay(Pause, cancellation);
        }

        throw new PatchesLostException(PatchesLostException.Stopping, orderly: true);
    }

    /// <summary>A level that does not fit on the silo of its lane is divided like any other.</summary>
    private double[]? SharesOf(MemoryNeed need) =>
        Lane is { } lane
        && candidates.OrderBy(one => one.Silo).ElementAt(lane % Silos) is var chosen
        && need.Shares([chosen.Machine]) is not null
            ? Array.ConvertAll(candidates, one => one == chosen ? 1.0 : 0)
            : need.Shares(Machines);

    private bool IsAvoided(SiloAddress silo) =>
        cutOff.TryGetValue(silo, out long since) && clock.GetElapsedTime(since) < Avoidance;

    /// <summary>A group that would be the same is kept, and with it memory that has been touched already.</summary>
    private async Task<bool> TryAllocateAsync(MemoryNeed need, double[] planned)
    {
        var chosen = candidates.Zip(planned).Where(pair => pair.Second > 0).ToList();
        var patches = chosen
            .SelectMany(pair =>
                Enumerable.Repeat(
                    (pair.First.Silo, Share: pair.Second / pair.First.Machine.Patches),
                    pair.First.Machine.Patches
                )
            )
            .ToList();
        Part[] parts = Part.InProportion([.. patches.Select(patch => patch.Share)]);
        PatchPlacement[] placements = [.. patches.Zip(parts, (patch, part) => new PatchPlacement(patch.Silo, part))];
        if (Group is not { IsWhole: true } || !Group.Placements.SequenceEqual(placements))
        {
            await ReleaseAsync();
            Group = new(placements, grains, survey, options, abandon.Token);
        }

        (reserved, shares) = (
            need,
            chosen.ToDictionary(pair => pair.First.Silo, pair => (pair.First.Machine, pair.Second))
        );

        // Rounding must not lift a share that fills a silo above what it offered.
        return await Group.ReserveAsync(Ticket, journal.Record.Claims, silo =>
            Math.Min(need.On(shares[silo].Machine, shares[silo].Share), shares[silo].Machine.Free)
        );
    }

    private Task AnnounceAsync(JobState state, string? message) =>
        (journal.Record.State, journal.Record.Message) == (state, message)
            ? Task.CompletedTask
            : journal.WriteAsync(journal.Record with { State = state, Message = message });
}
