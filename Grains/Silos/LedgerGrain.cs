using Orleans.Concurrency;

namespace AbemCluster.Grains.Silos;

[Reentrant]
internal sealed class LedgerGrain(Ledger ledger) : PinnedGrain, ILedgerGrain
{
    public Task<Offer?> OfferAsync(Ticket ticket) => Task.FromResult(ledger.Offer(ticket));

    public Task<bool> ReserveAsync(Reservation reservation) => Task.FromResult(ledger.Reserve(reservation));

    public Task<Standing> RenewAsync(Guid epoch) => Task.FromResult(ledger.Renew(epoch));

    public Task ReleaseAsync(Guid epoch) => ledger.Find(epoch)?.EndAsync() ?? Task.CompletedTask;
}
