using AbemCluster.Grains.Silos;

namespace AbemCluster.Tests.Grains;

public sealed class LedgerTests : IDisposable
{
    private static readonly Ticket Old = new("old", DateTimeOffset.UnixEpoch),
        Young = new("young", DateTimeOffset.UnixEpoch.AddDays(1));

    private readonly Ledger ledger = new(new(Capacity: 100) { FailureSeconds = 1 }, TimeProvider.System);

    [Fact]
    public void AYoungerJobGetsNothingMoreWhileAnOlderOneWaits()
    {
        var held = new Reservation(Young, Claim: 1, Guid.NewGuid(), Bytes: 60);
        Assert.True(ledger.Reserve(held));

        Assert.Equal(40, ledger.Offer(Old with { Waiting = true })!.Free);
        Assert.False(ledger.Reserve(new(Old, Claim: 1, Guid.NewGuid(), Bytes: 41)));
        Assert.Equal(0, ledger.Offer(Young)!.Free);
        Assert.False(ledger.Reserve(held with { Bytes = 61 }));
        Assert.True(ledger.Reserve(held with { Bytes = 10 }));
        Assert.True(ledger.Reserve(new(Old, Claim: 1, Guid.NewGuid(), Bytes: 70)));
        Assert.Equal(30, ledger.Offer(Young)!.Free);
    }

    [Fact]
    public void ADisplacedCoordinatorCannotTakeItsMemoryBack()
    {
        Reservation first = new(Old, Claim: 1, Guid.NewGuid(), Bytes: 1),
            second = new(Old, Claim: 2, Guid.NewGuid(), Bytes: 1);

        Assert.Equal([true, true, false], [ledger.Reserve(first), ledger.Reserve(second), ledger.Reserve(first)]);
        Assert.Equal((Standing.Gone, Standing.Held), (ledger.Renew(first.Epoch), ledger.Renew(second.Epoch)));
    }

    [Fact]
    public async Task ALeaseThatNobodyRenewsFreesItsPatches()
    {
        var (epoch, freed) = (Guid.NewGuid(), new TaskCompletionSource());
        ledger.Reserve(new(Old, Claim: 1, epoch, Bytes: 100));
        ledger.Find(epoch)!.Admit(() => Task.FromResult(freed.TrySetResult()));

        await ledger.StartAsync(default);
        await freed.Task.WaitAsync(Child.Patience);

        Assert.Equal(Standing.Gone, ledger.Renew(epoch));
    }

    public void Dispose() => ledger.Dispose();
}
