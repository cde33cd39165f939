using System.Net;
using System.Net.Sockets;
using System.Threading.Channels;
using AbemCluster.Grains.Patches;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;

namespace AbemCluster.Grains.Hosting;

/// <summary>
/// Listens on a silo's port for both Orleans and the <see cref="PeerStreams"/>, so that firewalls need know of only
/// one. A connection's first bytes say which it is for.
/// </summary>
internal sealed class SiloPort : IConnectionListener
{
    private static readonly TimeSpan LongestSilence = TimeSpan.FromMinutes(1),
        AfterFailure = TimeSpan.FromSeconds(0.1);

    private readonly Channel<ConnectionContext> forOrleans = Channel.CreateUnbounded<ConnectionContext>();
    private readonly SocketConnectionContextFactory connections = new(new(), NullLogger.Instance);
    private readonly CancellationTokenSource unbound = new();
    private readonly PeerStreams streams;
    private readonly Socket listener;

    private SiloPort(EndPoint endpoint, PeerStreams streams)
    {
        (EndPoint, this.streams, listener) = (
            endpoint,
            streams,
            new(endpoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp)
        );
        listener.Bind(endpoint);
        listener.Listen();
        Task.Run(ListenAsync).Ignore();
    }

    public EndPoint EndPoint { get; }

    /// <summary>Gives a silo its streams, and with a trust, TLS for all its connections.</summary>
    public static void Use(ISiloBuilder silo, Trust? trust)
    {
        silo.Services.AddSingleton(services => new PeerStreams(services.GetRequiredService<IGrainFactory>(), trust));
        Listeners.Replace(silo.Services, (services, orleans) => new Factory(services, orleans));
        if (trust is not null)
        {
            silo.UseTls(trust.Configure);
        }
    }

    public async ValueTask<ConnectionContext?> AcceptAsync(CancellationToken cancellationToken = default) =>
        await forOrleans.Reader.WaitToReadAsync(cancellationToken) && forOrleans.Reader.TryRead(out var next)
            ? next
            : null;

    public async ValueTask UnbindAsync(CancellationToken cancellationToken = default)
    {
        await unbound.CancelAsync();
        listener.Dispose();
        forOrleans.Writer.TryComplete();
    }

    /// <summary>Orleans closes its connections after this, so their factory stays.</summary>
    public ValueTask DisposeAsync() => UnbindAsync();

    private async Task ListenAsync()
    {
        while (!unbound.IsCancellationRequested)
        {
            try
            {
                SortAsync(await listener.AcceptAsync(unbound.Token)).Ignore();
            }
            catch (SocketException)
            {
                // The caller has given up, or this process has too many open files for the moment.
                await Task.Delay(AfterFailure);
            }
        }
    }

    private async Task SortAsync(Socket socket)
    {
        Socket? own = socket;
        try
        {
            PeerStreams.Configure(socket);
            var first = new byte[PeerStreams.Greeting.Length];
            await socket.ReceiveAsync(first, SocketFlags.Peek).WaitAsync(LongestSilence, unbound.Token);
            if (first.SequenceEqual(PeerStreams.Greeting))
            {
                await streams.ServeAsync(socket, unbound.Token);
            }
            else if (forOrleans.Writer.TryWrite(connections.Create(socket)))
            {
                own = null;
            }
        }
        finally
        {
            own?.Dispose();
        }
    }

    /// <summary>Leaves the gateway's port to Orleans.</summary>
    private sealed class Factory(IServiceProvider services, IConnectionListenerFactory orleans)
        : IConnectionListenerFactory
    {
        public ValueTask<IConnectionListener> BindAsync(
            EndPoint endpoint,
            CancellationToken cancellationToken = default
        ) =>
            ((IPEndPoint)endpoint).Port == services.GetRequiredService<ILocalSiloDetails>().SiloAddress.Endpoint.Port
                ? new(new SiloPort(endpoint, services.GetRequiredService<PeerStreams>()))
                : orleans.BindAsync(endpoint, cancellationToken);
    }
}
