using System.Net;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;

namespace AbemCluster.Grains.Hosting;

/// <summary>Listens nowhere, in the place of Orleans' sockets.</summary>
internal sealed class NoPort : IConnectionListenerFactory
{
    public static void Use(IServiceCollection services) => Listeners.Replace(services, (_, _) => new NoPort());

    public ValueTask<IConnectionListener> BindAsync(EndPoint endpoint, CancellationToken cancellationToken = default) =>
        new(new Listener(endpoint));

    private sealed class Listener(EndPoint endpoint) : IConnectionListener
    {
        private readonly TaskCompletionSource<ConnectionContext?> closed = new();

        public EndPoint EndPoint => endpoint;

        public ValueTask<ConnectionContext?> AcceptAsync(CancellationToken cancellationToken = default) =>
            new(closed.Task);

        public ValueTask UnbindAsync(CancellationToken cancellationToken = default) => DisposeAsync();

        public ValueTask DisposeAsync()
        {
            closed.TrySetResult(null);
            return ValueTask.CompletedTask;
        }
    }
}
