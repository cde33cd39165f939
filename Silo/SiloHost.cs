using System.Net;
using AbemCluster.CommandLine;
using AbemCluster.Grains.Hosting;
using AbemCluster.Grains.Silos;
using AbemCluster.Monitoring;
using AbemCluster.Telemetry;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.Runtime.MembershipService;
using StackExchange.Redis;

namespace AbemCluster.Silo;

/// <summary>Puts a silo together: Orleans on Redis, the job scheduler, the probes and the dashboard.</summary>
internal static class SiloHost
{
    /// <summary>
    /// Orleans takes each start for a stall, and advises a collector that would take the solver's cores.
    /// </summary>
    public static Dictionary<string, string?> QuietLogs =>
        new()
        {
            ["Logging:LogLevel:Orleans"] = "Warning",
            ["Logging:LogLevel:Orleans.Runtime.Watchdog"] = "Error",
            ["Logging:LogLevel:Orleans.Runtime.Silo"] = "Error",
            ["Logging:LogLevel:Polly"] = "Error",
            ["Logging:LogLevel:Microsoft"] = "Warning",
            ["Logging:Console:FormatterName"] = "simple",
            ["Logging:Console:FormatterOptions:SingleLine"] = "true",
            ["Logging:Console:FormatterOptions:TimestampFormat"] = "yyyy-MM-dd HH:mm:ss.fff ",
        };

    public static async Task<int> RunAsync(WebApplicationBuilder builder)
    {
        var settings = SiloSettings.Read(builder.Configuration);
        Admission.RequirePorts(settings);
        var pieces = new PieceFolder(settings.PieceFolder);
        pieces.RequireUsable();
        using var export = new Export(Program.Name);
        await using var redis = await settings.ConnectAsync();
        export.AddTo(builder.Logging.AddConfiguration(builder.Configuration.GetSection("Logging")).AddConsole());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(server => Listen(server, settings));
        builder.UseOrleans(silo => Join(silo.AddSolver(settings.ToWorkOptions()), settings, redis));
        builder
            .Services.AddDashboard(Program.Name)
            .AddSingleton(settings)
            .AddSingleton(redis)
            .AddSingleton(pieces)
            .AddSingleton<IFatalErrorHandler, FatalErrors>()
            .AddSingleton<MembershipWatch>()
            .AddSingleton<JobStore>()
            .AddSingleton<JobScheduler>()
            .AddSingleton<ClusterDashboard>()
            .AddHostedService<SiloLifecycle>()
            .Configure<HostOptions>(host =>
            {
                host.ServicesStartConcurrently = true;

                // SiloLifecycle sets the limits.
                host.ShutdownTimeout = Timeout.InfiniteTimeSpan;
            });

        await using var app = builder.Build();
        MeasureMemory(app.Services.GetRequiredService<LeaseTable>(), app.Services.GetRequiredService<WorkOptions>());
        app.MapDashboard(app.Services.GetRequiredService<ClusterDashboard>(), settings.DashboardAuth);
        app.MapGet("/healthz", () => "alive");
        app.MapGet("/readyz", (SiloSurvey survey, LeaseTable leases, MembershipWatch watch) =>
            survey.IsActive(survey.Here) && !leases.Leaving && redis.IsConnected && watch.RedisAnswers
                ? Results.Text("ready")
                : Results.Text("not ready", statusCode: StatusCodes.Status503ServiceUnavailable)
        );
        if (settings.Trust is { } trust)
        {
            await Admission.RequireWelcomeAsync(app.Services.GetRequiredService<IMembershipTable>(), trust);
        }

        try
        {
            await app.RunAsync();
        }
        catch (OrleansClusterConnectivityCheckFailedException error)
        {
            throw new IOException(Admission.Refused, error);
        }

        return ExitCode.Finished;
    }

    private static void Listen(KestrelServerOptions server, SiloSettings settings)
    {
        if (settings.HttpIp.Equals(IPAddress.Any))
        {
            server.ListenAnyIP(settings.HttpPort);
        }
        else
        {
            server.Listen(settings.HttpIp, settings.HttpPort);
        }
    }

    private static void MeasureMemory(LeaseTable leases, WorkOptions options)
    {
        Instruments.Meter.CreateObservableUpDownCounter(
            "abem.silo.memory.limit",
            () => options.Capacity,
            "By",
            "The memory for jobs."
        );
        Instruments.Meter.CreateObservableUpDownCounter(
            "abem.silo.memory.reserved",
            () => leases.Reserved,
            "By",
            "The memory set aside for jobs."
        );
    }

    private static void Join(ISiloBuilder silo, SiloSettings settings, IConnectionMultiplexer redis)
    {
        // Three probes go missing before a silo is voted out.
        var probe = TimeSpan.FromSeconds(settings.FailureSeconds / 4.0);
        silo.UseRedisClustering(RedisLink.Through(redis))
            .Configure<ClusterOptions>(RedisLink.Configure)
            .Configure<ClusterMembershipOptions>(membership =>
            {
                membership.ProbeTimeout = membership.MinProbeTimeout = probe;
                membership.MaxProbeTimeout = 2 * probe;
                membership.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(MembershipWatch.SignOfLifeSeconds);
                membership.NumMissedTableIAmAliveLimit = MembershipWatch.MostMissedSigns(settings);
                membership.TableRefreshTimeout = 2 * probe;
                membership.MaxJoinAttemptTime = 16 * probe;
            });
        MembershipTable.Wrap(silo.Services, redis);

        // Last, so that no key of Orleans' own section can open an address that was not checked.
        silo.Services.PostConfigure<EndpointOptions>(endpoints =>
        {
            (endpoints.AdvertisedIPAddress, endpoints.SiloPort) = (settings.Ip, settings.SiloPort);
            endpoints.GatewayPort = settings.GatewayPort;
            endpoints.SiloListeningEndpoint = endpoints.GatewayListeningEndpoint = null;
        });
        SiloPort.Use(silo, settings.Trust);
    }
}
