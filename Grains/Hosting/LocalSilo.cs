using System.Net;
using AbemCluster.Grains.Jobs;
using AbemCluster.Grains.Silos;
using AbemCluster.Monitoring;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;

namespace AbemCluster.Grains.Hosting;

/// <summary>
/// The hosts of silos that belong to one command. They read no configuration, log only their jobs, have no gateway and
/// leave signals to their owner.
/// </summary>
internal static class LocalSilo
{
    /// <summary>Alone in its cluster. It opens no port, so nobody else on a shared machine can reach it.</summary>
    public static IHost Alone(WorkOptions options, ILoggerFactory? logs = null) =>
        Build(options, logs, silo => NoPort.Use(silo.UseLocalhostClustering(gatewayPort: 0).Services));

    /// <summary>On loopback, among those who know a secret. The one on the primary port keeps the membership.</summary>
    public static IHost Among(
        WorkOptions options,
        int port,
        int primaryPort,
        string secret,
        ILoggerFactory? logs = null
    ) => Build(options, logs, silo =>
        {
            silo.UseLocalhostClustering(port, gatewayPort: 0, new IPEndPoint(IPAddress.Loopback, primaryPort))
                // Nobody is voted out after a suspension. A group's heartbeat finds the silos that are really gone.
                .Configure<ClusterMembershipOptions>(membership => membership.LivenessEnabled = false)
                .Configure<ConnectionOptions>(connections =>
                    connections.ConnectionRetryDelay = TimeSpan.FromSeconds(0.2)
                );
            SiloPort.Use(silo, Trust.InSecret(secret));
        });

    private static IHost Build(WorkOptions options, ILoggerFactory? logs, Action<ISiloBuilder> connect)
    {
        var builder = Host.CreateEmptyApplicationBuilder(settings: null);
        builder.UseOrleans(silo => connect(silo.AddSolver(options)));
        builder.Services.AddSingleton<IHostLifetime, NoSignals>();
        if (logs is not null)
        {
            builder.Services.AddSingleton(logs.CreateLogger<JobRunner>());
        }

        return builder.Build();
    }
}
