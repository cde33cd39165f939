using AbemCluster.Grains.Jobs;
using AbemCluster.Grains.Silos;
using AbemCluster.Monitoring;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Messaging;
using StackExchange.Redis;

namespace AbemCluster.Grains.Hosting;

/// <summary>A client's way to a cluster's desk. It finds the gateways in Redis, and outlasts the loss of any.</summary>
internal sealed class ClusterConnection : IAsyncDisposable
{
    /// <summary>With the start of the process, a cluster that is not there is reported within 15 seconds.</summary>
    private static readonly TimeSpan FirstContact = TimeSpan.FromSeconds(11),
        LongestOutage = TimeSpan.FromMinutes(10),
        Pause = TimeSpan.FromSeconds(0.25);

    /// <summary>Silos that refuse a connection do so at once, and need not be asked for long.</summary>
    private const int MostRefusals = 8;

    private readonly IConnectionMultiplexer redis;
    private readonly IHost host;
    private readonly Action<string> say;
    private readonly string name;

    private ClusterConnection(ClusterAccess access, IConnectionMultiplexer redis, Action<string> say)
    {
        (this.redis, this.say, name) = (redis, say, access.Name);
        int refusals = 0;
        var builder = Host.CreateEmptyApplicationBuilder(settings: null);
        builder.Services.AddSingleton<IHostLifetime, NoSignals>();
        builder.UseOrleansClient(client =>
        {
            client
                .UseRedisClustering(RedisLink.Through(redis))
                .UseConnectionRetryFilter(
                    async (_, cancellation) =>
                    {
                        await Task.Delay(Pause, cancellation);
                        return ++refusals < MostRefusals;
                    }
                )
                .Configure<ClusterOptions>(RedisLink.Configure)
                .Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = Gateways.RefreshPeriod)
                .Configure<ConnectionOptions>(connections => connections.OpenConnectionTimeout = FirstContact / 3);
            if (access.Trust is { } trust)
            {
                client.UseTls(trust.Configure);
            }
        });
        builder.Services.AddSingleton<IGatewayListProvider, Gateways>();
        host = builder.Build();
    }

    private IDeskGrain Desk => host.Services.GetRequiredService<IClusterClient>().GetGrain<IDeskGrain>(0);

    /// <param name="access">The cluster.</param>
    /// <param name="say">Is told when contact is lost.</param>
    /// <exception cref="IOException">The cluster cannot be reached.</exception>
    public static async Task<ClusterConnection> OpenAsync(ClusterAccess access, Action<string> say)
    {
        using var patience = new CancellationTokenSource(FirstContact);
        var connection = new ClusterConnection(access, await access.ConnectAsync(), say);
        try
        {
            await connection.StartAsync(patience.Token);
            return connection;
        }
        catch
        {
            await connection.DisposeAsync();
            throw;
        }
    }

    /// <summary>Repeats a call for as long as the cluster may be recovering.</summary>
    /// <exception cref="IOException">It stayed out of reach.</exception>
    public async Task<T> AskAsync<T>(Func<IDeskGrain, Task<T>> call, CancellationToken cancellation)
    {
        const int QuietFailures = 4;
        long start = TimeProvider.System.GetTimestamp();
        for (int failures = 1; ; failures++)
        {
            try
            {
                var answer = call(Desk);
                answer.Ignore();
                return await answer.WaitAsync(cancellation);
            }
            catch (Exception error) when (Calls.IsOfTransport(error))
            {
                if (failures > QuietFailures && TimeProvider.System.GetElapsedTime(start) > LongestOutage)
                {
                    throw new IOException(
                        $"The cluster at {name} has not answered for ten minutes. Its jobs are kept.",
                        error
                    );
                }

                if (failures == QuietFailures)
                {
                    say(
                        error is DeskException
                            ? $"{error.Message} Trying again."
                            : "The cluster does not answer. Trying again."
                    );
                }

                await Task.Delay(Pause, cancellation);
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        await host.StopAsync().WaitAsync(Pause).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await redis.DisposeAsync();
    }

    private async Task StartAsync(CancellationToken patience)
    {
        var gateways = await host.Services.GetRequiredService<IGatewayListProvider>().GetGateways();
        if (gateways.Count == 0)
        {
            throw new IOException($"The cluster cannot be reached: Redis at {name} knows of no running silo.");
        }

        try
        {
            await host.StartAsync(patience).WaitAsync(patience);
        }
        catch (Exception error) when (Calls.IsOfTransport(error) || error is OperationCanceledException)
        {
            throw new IOException(
                $"The cluster cannot be reached: no silo that Redis at {name} lists, such as "
                    + $"{gateways[0].Authority}, lets this client in. They are down, or do not accept its certificate.",
                error
            );
        }
    }
}
