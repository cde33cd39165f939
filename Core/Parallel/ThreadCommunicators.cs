using System.Collections.Concurrent;
using System.Threading.Channels;

namespace AbemCluster.Parallel;

/// <summary>Communicators for patches in one process, with a queue from each sender to each receiver.</summary>
internal sealed class ThreadCommunicators(int size)
{
    private readonly ConcurrentDictionary<(int From, int To), Channel<Memory<byte>>> queues = [];

    public ICommunicator this[int rank] => new Member(this, rank, size);

    /// <summary>Drops what was left unread by patches that were stopped.</summary>
    public void Clear() => queues.Clear();

    private Channel<Memory<byte>> Queue(int from, int to) =>
        queues.GetOrAdd((from, to), _ => Channel.CreateUnbounded<Memory<byte>>());

    private sealed record Member(ThreadCommunicators All, int Rank, int Size) : ICommunicator
    {
        public async Task ExchangeAsync(Transfer[] sends, Transfer[] receives, CancellationToken cancellation)
        {
            Array.ForEach(sends, send => All.Queue(Rank, send.Rank).Writer.TryWrite(send.Bytes.ToArray()));
            foreach (var (from, room) in receives)
            {
                (await All.Queue(from, Rank).Reader.ReadAsync(cancellation)).CopyTo(room);
            }
        }
    }
}
