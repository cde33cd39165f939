using System.Collections.Concurrent;
using System.Threading.Channels;

namespace AbemCluster.Parallel;

/// <summary>Communicators for patches in one process, with a queue from each sender to each receiver.</summary>
internal sealed class ThreadCommunicators(int size)
{
    private readonly ConcurrentDictionary<(int From, int To), Channel<Offer>> queues = [];

    public ICommunicator this[int rank] => new Member(this, rank, size);

    /// <summary>Drops what was left unread by patches that were stopped.</summary>
    public void Clear() => queues.Clear();

    private Channel<Offer> Queue(int from, int to) =>
        queues.GetOrAdd((from, to), _ => Channel.CreateUnbounded<Offer>());

    /// <summary>The sender's own bytes. It waits until the receiver has copied them.</summary>
    private sealed record Offer(Transfer Transfer)
    {
        public TaskCompletionSource Copied { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }

    private sealed record Member(ThreadCommunicators All, int Rank, int Size) : ICommunicator
    {
        public async Task ExchangeAsync(Transfer[] sends, Transfer[] receives, CancellationToken cancellation)
        {
            Offer[] offers = Array.ConvertAll(sends, send => new Offer(send));
            Array.ForEach(offers, offer => All.Queue(Rank, offer.Transfer.Rank).Writer.TryWrite(offer));
            foreach (var (from, room) in receives)
            {
                var offer = await All.Queue(from, Rank).Reader.ReadAsync(cancellation);
                offer.Transfer.Bytes.CopyTo(room);
                offer.Copied.SetResult();
            }

            await Task.WhenAll(offers.Select(offer => offer.Copied.Task)).WaitAsync(cancellation);
        }
    }
}
