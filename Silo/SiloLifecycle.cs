using AbemCluster.CommandLine;
using AbemCluster.Grains.Silos;
using AbemCluster.Hardware;
using AbemCluster.Monitoring;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace AbemCluster.Silo;

/// <summary>
/// A silo's working life: it looks for jobs once it has joined, and hands its work over before it leaves.
/// </summary>
internal sealed partial class SiloLifecycle(
    JobScheduler scheduler,
    JobStore store,
    LeaseTable leases,
    SiloSurvey survey,
    WorkOptions options,
    SiloSettings settings,
    MembershipWatch membership,
    ILogger<SiloLifecycle> logger
) : IHostedLifecycleService
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(0.5),
        Glance = TimeSpan.FromSeconds(0.05),
        TidyPeriod = TimeSpan.FromHours(1);

    /// <summary>
    /// For coordinators to give up their claims once their work is cut off, and then for Orleans to leave.
    /// </summary>
    private const int ReleaseSeconds = 3,
        FarewellSeconds = 5;

    public async Task StartedAsync(CancellationToken cancellationToken)
    {
        if (await store.KeepsLogAsync() == false)
        {
            LogForgetful();
        }

        if (settings.DashboardAuth.IsShut)
        {
            LogNoDashboard(DashboardAuth.Variable);
        }

        string memory = MachineMemory.Describe(options.Capacity),
            name = SiloSurvey.Name(survey.Here);
        LogReady(name, WorkerPool.Size, memory);
        Task.Run(SweepAsync, CancellationToken.None).Ignore();
        Task.Run(() => membership.RunAsync(leases.Closed), CancellationToken.None).Ignore();
    }

    /// <summary>
    /// Levels that are under way may finish. Jobs move to other silos when they start their next one.
    /// </summary>
    public async Task StoppingAsync(CancellationToken cancellationToken)
    {
        leases.Leaving = true;
        LogLeaving();
        await UntilIdleAsync(settings.HandOverSeconds);
        leases.CloseAsync().Ignore();
        await UntilIdleAsync(ReleaseSeconds);

        // Without Redis, Orleans would try for minutes to record that the silo has left.
        Task.Delay(TimeSpan.FromSeconds(FarewellSeconds), CancellationToken.None)
            .ContinueWith(_ => Environment.Exit(ExitCode.Finished), TaskScheduler.Default)
            .Ignore();
    }

    public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    private bool Idle => scheduler.Idle && leases.Idle;

    private async Task UntilIdleAsync(int seconds)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(seconds));
        while (!Idle && !patience.IsCancellationRequested)
        {
            await Task.Delay(Glance, CancellationToken.None);
        }
    }

    private async Task SweepAsync()
    {
        bool failing = false;
        long collectedAt = GC.GetTotalAllocatedBytes();
        for (long round = 0; !leases.Closed.IsCancellationRequested; round++)
        {
            try
            {
                await scheduler.SweepAsync();
                await (round % (long)(TidyPeriod / Pause) == 0 ? store.TidyAsync() : Task.CompletedTask);
                failing = false;
            }
            catch (Exception error)
            {
                if (!failing)
                {
                    LogFailure(error.Message);
                }

                failing = true;
            }

            // An idle heap is never collected by itself, and keeps what the last job used.
            const long WorthCollecting = 32 << 20;
            if (Idle && GC.GetTotalAllocatedBytes() - collectedAt > WorthCollecting)
            {
                Garbage.Collect();
                collectedAt = GC.GetTotalAllocatedBytes();
            }

            await Task.Delay(Pause);
        }
    }

    [LoggerMessage(LogLevel.Information, "Silo {Silo} is ready, with {Cores} cores and {Memory} for jobs.")]
    private partial void LogReady(string silo, int cores, string memory);

    [LoggerMessage(
        LogLevel.Warning,
        "Redis runs without appendonly. If it restarts, jobs go back to its last snapshot or are lost."
    )]
    private partial void LogForgetful();

    [LoggerMessage(LogLevel.Information, "The dashboard is off: off loopback it needs {Variable}.")]
    private partial void LogNoDashboard(string variable);

    [LoggerMessage(LogLevel.Information, "Handing over this silo's work.")]
    private partial void LogLeaving();

    [LoggerMessage(LogLevel.Warning, "The stored jobs cannot be looked after at the moment. {Cause}")]
    private partial void LogFailure(string cause);
}
