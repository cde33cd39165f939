using AbemCluster.Grains.Silos;
using AbemCluster.Parallel;
using AbemCluster.Patches;
using AbemCluster.Solvers;
using AbemCluster.Spooling;
using AbemCluster.Storage;

namespace AbemCluster.Grains.Patches;

/// <summary>A patch, and the silo that holds it.</summary>
internal sealed record PatchPlacement(SiloAddress Silo, Part Part);

/// <summary>
/// The patch grains of one epoch. A heartbeat keeps their leases alive, and notices a silo that is lost, busy or not.
/// </summary>
internal sealed class PatchGroup : IAsyncDisposable
{
    private const string Unreachable = "It cannot be reached.";

    private readonly Guid epoch = Guid.NewGuid();
    private readonly PatchGroupLoss loss = new();
    private readonly Dictionary<SiloAddress, Task> heartbeats = [];
    private readonly CancellationTokenRegistration abandoning;
    private readonly SiloSurvey survey;
    private readonly WorkOptions options;
    private readonly string[] keys;
    private readonly PatchClient[] clients;
    private long requests;

    public PatchGroup(
        PatchPlacement[] placements,
        IGrainFactory grains,
        SiloSurvey survey,
        WorkOptions options,
        CancellationToken abandon
    )
    {
        (Placements, this.survey, this.options) = (placements, survey, options);
        SiloAddress[] silos = Array.ConvertAll(placements, placement => placement.Silo);
        keys = [.. placements.Select((one, number) => new PatchKey(one.Silo, epoch, number).ToString())];
        clients = [.. keys.Select(ClientOf)];
        Members = Enumerable.Range(0, placements.Length).ToLookup(number => silos[number]);
        abandoning = abandon.Register(() => loss.Declare(PatchesLostException.Stopping, orderly: true));

        PatchClient ClientOf(string key, int number) =>
            new(grains.GetGrain<IPatchGrain>(key), silos, number, loss, options.ChunkBytes)
            {
                IsRemote = !silos[number].Equals(survey.Here),
            };
    }

    public PatchPlacement[] Placements { get; }

    /// <summary>The numbers of each silo's patches.</summary>
    public ILookup<SiloAddress, int> Members { get; }

    /// <summary>What the patches sent each other for the last request.</summary>
    public Traffic Traffic => new(clients.Sum(client => client.Traffic.Bytes), clients[0].Traffic.RoundTrips);

    /// <inheritdoc cref="PatchGroupLoss.CutOff"/>
    public SiloAddress? CutOff => loss.CutOff;

    public bool IsWhole => !loss.Token.IsCancellationRequested;

    /// <inheritdoc cref="IPatchSet.RunAsync"/>
    public Task<PatchAnswer[]> RunAsync(
        Func<Part, int, PatchRequest> requestOf,
        Action<IterationReport>? onIteration,
        CancellationToken cancellation
    )
    {
        cancellation.ThrowIfCancellationRequested();
        Part[] parts = Array.ConvertAll(Placements, placement => placement.Part);

        // A request that cannot be made must not use up its number.
        Parcel[] parcels =
        [
            .. parts
                .Select(requestOf)
                .Select(request => new ParcelWriter().Json(keys).Array<Part>(parts).Request(request).Parcel),
        ];
        long number = ++requests;
        return FailTogether.RunAsync(
            clients.Length,
            (patch, stop) => clients[patch].AskAsync(number, parcels[patch], onIteration, stop),
            cancellation
        );
    }

    /// <summary>Between levels no call to a patch is under way that would report a loss.</summary>
    public void ThrowIfLost()
    {
        if (heartbeats.Keys.FirstOrDefault(survey.IsMissing) is { } silo)
        {
            loss.Declare(silo, Unreachable);
        }

        loss.ThrowIfDeclared();
    }

    /// <summary>Whether every silo grants its bytes.</summary>
    public async Task<bool> ReserveAsync(Ticket ticket, int claim, Func<SiloAddress, double> bytes)
    {
        SiloAddress[] silos = [.. Members.Select(member => member.Key)];
        bool[] granted = await Task.WhenAll(
            silos.Select(async silo =>
            {
                try
                {
                    var reservation = new Reservation(ticket, claim, epoch, bytes(silo));
                    return await AskAsync(silo, leases => leases.ReserveAsync(reservation));
                }
                catch (Exception)
                {
                    if (IsWhole)
                    {
                        survey.Suspect(silo);
                    }

                    return false;
                }
            })
        );
        foreach (var silo in silos.Where((silo, index) => granted[index] && !heartbeats.ContainsKey(silo)))
        {
            heartbeats[silo] = BeatAsync(silo);
        }

        return granted.All(yes => yes);
    }

    /// <summary>Frees the patches. A silo that does not hear of it frees them when their lease runs out.</summary>
    public async ValueTask DisposeAsync()
    {
        await abandoning.DisposeAsync();
        loss.Declare("The patches were released.", orderly: true);
        await Task.WhenAll(heartbeats.Values);
        var released = Task.WhenAll(Members.Select(member => survey.LeasesOf(member.Key).ReleaseAsync(epoch)));
        released.Ignore();
        await released.WaitAsync(TimeSpan.FromSeconds(1)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private Task<T> AskAsync<T>(SiloAddress silo, Func<ILeaseGrain, Task<T>> call) =>
        Calls.WithinAsync(options.FailureSeconds, () => call(survey.LeasesOf(silo)), loss.Token);

    private async Task BeatAsync(SiloAddress silo)
    {
        // One refusal may be a connection that was reset. Orleans makes a new one after a second.
        const int MostRefusals = 2;
        for (int refusals = 0; IsWhole;)
        {
            try
            {
                await Task.Delay(TimeSpan.FromSeconds(0.5), loss.Token);
                var state = await AskAsync(silo, leases => leases.RenewAsync(epoch));
                refusals = 0;
                if (state == LeaseState.Leaving)
                {
                    loss.ExpectOf(silo);
                }
                else if (state == LeaseState.Gone)
                {
                    loss.Declare(silo, "It no longer holds its patches.");
                }
            }
            catch (Exception error) when (IsWhole)
            {
                if (error is TimeoutException || ++refusals > MostRefusals)
                {
                    survey.Suspect(silo);
                    loss.Declare(silo, error is TimeoutException ? error.Message : Unreachable);
                }
            }
            catch (Exception) when (!IsWhole)
            {
                return;
            }
        }
    }
}
