using System.Collections.Concurrent;
using AbemCluster.Planning;

namespace AbemCluster.Grains.Silos;

/// <summary>A silo that can take patches of a job.</summary>
internal sealed record Candidate(SiloAddress Silo, Machine Machine);

/// <summary>Asks the cluster's silos what they offer.</summary>
internal sealed class SiloSurvey(
    IClusterMembershipService membership,
    IGrainFactory grains,
    ILocalSiloDetails local,
    WorkOptions options
)
{
    /// <summary>Silos that failed when last asked. They hold up a level for one second only.</summary>
    private readonly ConcurrentDictionary<SiloAddress, bool> suspects = [];

    public SiloAddress Here => local.SiloAddress;

    public IEnumerable<SiloAddress> Active => membership.CurrentSnapshot.Members.Keys.Where(IsActive).Order();

    public static string Name(SiloAddress silo) => silo.Endpoint.ToString();

    public static string Host(SiloAddress silo) => $"silo {Name(silo)}";

    public ILeaseGrain LeasesOf(SiloAddress silo) => grains.GetGrain<ILeaseGrain>(PinnedGrain.Key(silo));

    public bool IsActive(SiloAddress silo) => membership.CurrentSnapshot.GetSiloStatus(silo) == SiloStatus.Active;

    public void Suspect(SiloAddress silo) => suspects[silo] = true;

    public bool IsMissing(SiloAddress silo) => suspects.ContainsKey(silo) || !IsActive(silo);

    /// <summary>
    /// The silos that answer, this one first. Each has one patch, or more to make up the number asked. This silo is
    /// never avoided.
    /// </summary>
    public async Task<Candidate[]> SurveyAsync(
        Ticket ticket,
        int patches,
        CancellationToken cancellation,
        int? seconds = null,
        Func<SiloAddress, bool>? avoid = null
    )
    {
        SiloAddress[] silos = [.. Active.OrderByDescending(Here.Equals)];
        suspects.Keys.Except(silos).ToList().ForEach(gone => suspects.TryRemove(gone, out _));
        silos = [.. silos.Where(silo => silo.Equals(Here) || avoid?.Invoke(silo) != true)];
        var offers = await Task.WhenAll(
            silos.Select(silo => AskAsync(silo, ticket, seconds ?? options.FailureSeconds, cancellation))
        );
        bool standby = !offers.Any(offer => offer is { Standby: false });
        (SiloAddress Silo, Offer Offer)[] willing =
        [
            .. silos
                .Zip(offers)
                .Where(pair => pair.Second?.Standby == standby)
                .Select(pair => (pair.First, pair.Second!)),
        ];
        return
        [
            .. willing.Select(
                (one, index) =>
                    new Candidate(
                        one.Silo,
                        new(one.Offer.Cores, one.Offer.Capacity, one.Offer.Free)
                        {
                            Patches = Math.Max(1, (patches + index) / willing.Length),
                            LoopShare =
                                options.Standby ? 1.0 / willing.Length
                                : one.Silo.Equals(Here) ? 1
                                : 0,
                        }
                    )
            ),
        ];
    }

    private async Task<Offer?> AskAsync(SiloAddress silo, Ticket ticket, int patience, CancellationToken cancellation)
    {
        try
        {
            int seconds = suspects.ContainsKey(silo) ? 1 : patience;
            var offer = await Calls.WithinAsync(seconds, () => LeasesOf(silo).OfferAsync(ticket), cancellation);
            suspects.TryRemove(silo, out _);
            return offer;
        }
        catch (Exception)
        {
            cancellation.ThrowIfCancellationRequested();
            Suspect(silo);
            return null;
        }
    }
}
