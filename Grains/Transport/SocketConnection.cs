using System.Buffers;
using System.IO.Pipelines;
using System.Net.Sockets;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Connections.Features;

namespace AbemCluster.Grains.Transport;

/// <summary>A socket as a pair of pipes. When either direction ends, the connection does.</summary>
internal sealed class SocketConnection : DefaultConnectionContext, IMemoryPoolFeature, IDuplexPipe
{
    private const int Backlog = 16 * LargeBlocks.Size;

    private static readonly PipeOptions Options = new(
        LargeBlocks.Instance,
        pauseWriterThreshold: Backlog,
        resumeWriterThreshold: Backlog / 2,
        useSynchronizationContext: false
    );

    private readonly Pipe incoming = new(Options),
        outgoing = new(Options);
    private readonly CancellationTokenSource closed = new();
    private readonly NetworkStream stream;

    public SocketConnection(Socket socket)
    {
        socket.NoDelay = true;
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
        (LocalEndPoint, RemoteEndPoint, Transport) = (socket.LocalEndPoint, socket.RemoteEndPoint, this);
        ConnectionClosed = closed.Token;
        Features.Set<IMemoryPoolFeature>(this);
        stream = new(socket, ownsSocket: true);
        PumpAsync(stream.CopyToAsync(incoming.Writer), incoming.Writer.CompleteAsync).Ignore();
        PumpAsync(outgoing.Reader.CopyToAsync(stream), outgoing.Reader.CompleteAsync).Ignore();
    }

    public MemoryPool<byte> MemoryPool => LargeBlocks.Instance;

    public PipeReader Input => incoming.Reader;

    public PipeWriter Output => outgoing.Writer;

    public override void Abort(ConnectionAbortedException abortReason) => Close();

    public override ValueTask DisposeAsync()
    {
        Close();
        return base.DisposeAsync();
    }

    private async Task PumpAsync(Task copying, Func<Exception?, ValueTask> complete)
    {
        await copying.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await complete(null);
        Close();
    }

    private void Close()
    {
        stream.Dispose();
        incoming.Writer.CancelPendingFlush();
        outgoing.Reader.CancelPendingRead();
        closed.CancelAsync().Ignore();
    }
}
