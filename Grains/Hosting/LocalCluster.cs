using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using AbemCluster.Adaptivity;
using AbemCluster.Grains.Jobs;
using AbemCluster.Grains.Silos;
using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Planning;
using AbemCluster.Telemetry;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace AbemCluster.Grains.Hosting;

/// <summary>
/// A cluster for one command, with no Redis: a silo in this process, and worker processes that divide the machine's
/// cores and memory among them.
/// </summary>
internal sealed class LocalCluster : IAsyncDisposable
{
    public const int MostWorkers = 64;

    private static readonly TimeSpan LastExport = TimeSpan.FromSeconds(5);

    private readonly List<Process> workers = [];
    private readonly List<Socket> ports = [];
    private Task<IHost>? starting;
    private IHost? running;

    /// <summary>The machines that a run would have.</summary>
    public static Machine[] Machines(SolverOptions options, int workers)
    {
        if (workers == 0)
        {
            return [Machine.Here(options)];
        }

        double capacity = Machine.CapacityHere(workers);
        return
        [
            .. Enumerable
                .Range(0, workers)
                .Select(number => Math.Max(1, new Part(number, workers).Of(WorkerPool.Size).Length))
                .Select(cores => Machine.For(options, cores, capacity) with { LoopShare = 1.0 / workers }),
        ];
    }

    /// <summary>None before the silos have started.</summary>
    public Task<ProcessLoad[]> LoadsAsync() =>
        running?.Services.GetRequiredService<Monitors>().LoadsAsync() ?? Task.FromResult<ProcessLoad[]>([]);

    /// <summary>Runs a job to its end. Several may run at once. The first starts the silos.</summary>
    public async Task RunAsync(IJournal journal, SolverOptions options, int workerCount, ILoggerFactory? logs = null)
    {
        running = await (starting ??= StartAsync(options, workerCount, logs, journal.Cancelled));
        await running.Services.GetRequiredService<Coordinators>().RunAsync(journal);
    }

    private async Task<IHost> StartAsync(
        SolverOptions options,
        int workerCount,
        ILoggerFactory? logs,
        CancellationToken cancellation
    )
    {
        var own = new WorkOptions(Machine.Here(options).Capacity) { Standby = workerCount > 0 };
        IHost host;
        if (workerCount == 0)
        {
            host = LocalSilo.Alone(own, logs);
            await host.StartAsync(CancellationToken.None);
        }
        else
        {
            var (secret, primary) = (Trust.NewSecret(), ReservePort());
            foreach (var machine in Machines(options, workerCount))
            {
                await StartWorkerAsync(new(ReservePort(), primary, machine.Capacity, secret), machine.Cores);
            }

            host = LocalSilo.Among(own, primary, primary, secret, logs);
            await host.StartAsync(CancellationToken.None);
            await AwaitWorkersAsync(host.Services.GetRequiredService<IClusterMembershipService>(), cancellation);
        }

        return host;
    }

    /// <summary>
    /// Workers keep nothing but their last spans, so they are killed, and the silo here does not take leave of them.
    /// </summary>
    public async ValueTask DisposeAsync()
    {
        (var started, running) = (running, null);
        if (Instruments.Traces.HasListeners())
        {
            workers.ForEach(worker => worker.StandardInput.Close());
            await Task.WhenAny(
                Task.WhenAll(workers.Select(worker => worker.WaitForExitAsync())),
                Task.Delay(LastExport)
            );
        }

        workers.ForEach(worker => worker.Kill());
        await Task.WhenAll(workers.Select(worker => worker.WaitForExitAsync()));
        workers.ForEach(worker => worker.Dispose());
        ports.ForEach(port => port.Dispose());

        // Stopping a silo that failed to start would throw, and hide the cause.
        if (started is not null && workers.Count == 0)
        {
            await started.StopAsync();
            started.Dispose();
        }
    }

    /// <summary>
    /// A socket that is bound but does not listen keeps the port from others, and lets a silo listen on it.
    /// </summary>
    private int ReservePort()
    {
        ports.Add(new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp));
        ports[^1].Bind(new IPEndPoint(IPAddress.Loopback, 0));
        int port = ((IPEndPoint)ports[^1].LocalEndPoint!).Port;
        if (!OperatingSystem.IsLinux())
        {
            ports[^1].Dispose();
        }

        return port;
    }

    private async Task StartWorkerAsync(WorkerOrders orders, int cores)
    {
        string program = Environment.ProcessPath!;
        string[] assembly =
            Path.GetFileNameWithoutExtension(program) == "dotnet" ? [Environment.GetCommandLineArgs()[0]] : [];
        var start = new ProcessStartInfo(program, [.. assembly, WorkerSilo.Command])
        {
            RedirectStandardInput = true,
            Environment =
            {
                ["DOTNET_PROCESSOR_COUNT"] = $"{cores}",

                // With one core the runtime would run unoptimised code ten times as long.
                ["DOTNET_TC_DelaySingleProcMultiplier"] = "1",

                // A process that is killed would leave its diagnostic socket behind.
                ["DOTNET_EnableDiagnostics"] = "0",
            },
        };
        workers.Add(Process.Start(start)!);
        await workers[^1].StandardInput.WriteLineAsync(orders.ToLine());
    }

    private async Task AwaitWorkersAsync(IClusterMembershipService membership, CancellationToken cancellation)
    {
        const int MostGlances = 15_000;
        for (int glances = 0; !cancellation.IsCancellationRequested && Joined() < workers.Count; glances++)
        {
            if (workers.Find(worker => worker.HasExited) is { } failed)
            {
                throw new IOException($"A silo process ended with code {failed.ExitCode} before it had joined.");
            }

            if (glances == MostGlances)
            {
                throw new IOException(
                    $"Only {Joined()} of {workers.Count} silo processes have joined in five minutes."
                );
            }

            await Task.Delay(TimeSpan.FromSeconds(0.02), CancellationToken.None);
        }

        int Joined() => membership.CurrentSnapshot.Members.Values.Count(silo => silo.Status == SiloStatus.Active) - 1;
    }
}
