using System.Collections.Concurrent;
using AbemCluster.Grains.Silos;
using AbemCluster.Parallel;
using AbemCluster.Telemetry;

namespace AbemCluster.Grains.Patches;

/// <summary>A patch got no answer from another, though the coordinator may reach both.</summary>
internal sealed class PeerUnreachableException(int peer, Exception cause) : Exception(cause.Message, cause)
{
    public int Peer => peer;
}

/// <summary>
/// Exchanges between patch grains: by calls within a silo, and by any <see cref="PeerStreams"/> between silos. What
/// arrives waits in an inbox under its address, so a message may come early, or twice.
/// </summary>
internal sealed class GrainCommunicator(PatchKey own, IGrainFactory grains, PeerStreams? streams, WorkOptions options)
    : ICommunicator,
        IDisposable
{
    /// <summary>A patch waits this much longer than the heartbeat, which should notice a lost silo first.</summary>
    private const int ExtraSeconds = 3;

    private readonly ConcurrentDictionary<PeerAddress, TaskCompletionSource<PeerMessage>> inbox = [];
    private Peer[] peers = [];
    private long request;
    private int exchange;

    public int Rank => own.Number;

    public int Size => peers.Length;

    /// <summary>What this patch has sent for the present request.</summary>
    public Traffic Traffic { get; private set; }

    /// <summary>Starts a request, among the patches with some keys.</summary>
    public void Begin(long number, string[] keys)
    {
        (request, exchange, Traffic) = (number, 0, default);
        peers = peers.Length > 0 ? peers : Array.ConvertAll(keys, PeerOf);
        streams?.Receivers[$"{own}"] = this;
    }

    public bool Receive(PeerMessage message) => Slot(message.Address).TrySetResult(message);

    public void Dispose()
    {
        streams?.Receivers.TryRemove(new($"{own}", this));
        Array.ForEach(peers, peer => peer.Link?.Dispose());
    }

    public async Task ExchangeAsync(Transfer[] sends, Transfer[] receives, CancellationToken cancellation)
    {
        // Nobody waits for what is left from earlier exchanges.
        foreach (var entry in inbox.Where(entry => IsPast(entry.Key)))
        {
            inbox.TryRemove(entry);
        }

        await Task.WhenAll(sends.Select(send => SendAsync(send, cancellation))).ConfigureAwait(false);
        foreach (var (sender, room) in receives)
        {
            foreach (var chunk in Chunks(room))
            {
                var slot = Slot(new(request, exchange, sender, chunk.Start.Value));
                var message = await slot.Task.WaitAsync(cancellation).ConfigureAwait(false);
                message.Bytes.CopyTo(room[chunk]);
                message.Release?.Invoke();
            }
        }

        var (sent, received) = (RemoteBytes(sends), RemoteBytes(receives));
        (Traffic, exchange) = (new(Traffic.Bytes + sent, Traffic.RoundTrips + 1), exchange + 1);
        Instruments.CountBytes(sent, received);
    }

    private async Task SendAsync(Transfer send, CancellationToken cancellation)
    {
        var (grain, isRemote, link) = peers[send.Rank];
        try
        {
            foreach (var chunk in Chunks(send.Bytes))
            {
                // A patch on this silo may read the bytes after the exchange has ended here.
                var bytes = isRemote ? send.Bytes[chunk] : send.Bytes[chunk].ToArray();
                var message = new PeerMessage(new(request, exchange, Rank, chunk.Start.Value), bytes);
                await Calls
                    .WithinAsync(
                        options.FailureSeconds + ExtraSeconds,
                        () =>
                            Calls.RepeatAsync(
                                () => link?.DeliverAsync(message, cancellation) ?? grain.DeliverAsync(message),
                                cancellation
                            ),
                        cancellation
                    )
                    .ConfigureAwait(false);
            }
        }
        catch (Exception error) when (Calls.IsOfTransport(error))
        {
            throw new PeerUnreachableException(send.Rank, error);
        }
    }

    private Peer PeerOf(string key)
    {
        var grain = grains.GetGrain<IPatchGrain>(key);
        var place = PatchKey.Of(grain.GetGrainId());
        return place.Silo.Equals(own.Silo) ? new(grain, false, null) : new(grain, true, streams?.To(place));
    }

    private bool IsPast(PeerAddress address) => (address.Request, address.Exchange).CompareTo((request, exchange)) < 0;

    private IEnumerable<Range> Chunks(Memory<byte> bytes) => (0..bytes.Length).Pieces(options.MessageBytes);

    private long RemoteBytes(Transfer[] transfers) =>
        transfers.Sum(transfer => peers[transfer.Rank].IsRemote ? (long)transfer.Bytes.Length : 0);

    private TaskCompletionSource<PeerMessage> Slot(PeerAddress address) =>
        inbox.GetOrAdd(address, _ => new(TaskCreationOptions.RunContinuationsAsynchronously));

    private sealed record Peer(IPatchGrain Grain, bool IsRemote, PeerStreams.Link? Link);
}
