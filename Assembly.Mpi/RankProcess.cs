using AbemCluster.CommandLine;
using AbemCluster.Hardware;
using AbemCluster.Monitoring;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace AbemCluster.Mpi;

/// <summary>
/// One rank, from loading MPI to leaving it. The root runs the command, and the others follow its orders.
/// </summary>
internal sealed class RankProcess(Launcher launcher, RankSettings settings, Progress progress)
{
    public int Run(Func<IBackEnd, Task<int>> command)
    {
        Launcher.RefuseOpenMpi();
        using var export = new Export(Program.Name);
        var logger = export.Logs?.CreateLogger(typeof(RankBackEnd).FullName!) ?? NullLogger.Instance;
        MpiLibrary.Load(settings.Library);
        int? exitCode = null;
        MPI.Environment.Run(communicator =>
        {
            var world = new World(communicator);
            try
            {
                exitCode = world.Size > 1 || Launcher.Started == 1 ? TakePart(world, logger, command) : null;
            }
            catch (Exception error)
            {
                // The ranks are out of step, so the others cannot be told.
                progress.Say($"{Program.Name}: {Agreement.Blame(world, error)}");
                MPI.Environment.Abort(ExitCode.Failed);
            }
        });
        return exitCode ?? throw Launcher.Unconnected();
    }

    /// <summary>
    /// Only the root ends with the command's exit code, since one rank's failure may get the others killed.
    /// </summary>
    private int TakePart(World world, ILogger logger, Func<IBackEnd, Task<int>> command)
    {
        launcher.Join();
        using var interruption = new Interruption(world.IsRoot ? progress.Interrupted : () => { });
        var resources = new RankResources(world, settings.Threads);
        WorkerPool.Size = resources.OwnThreads;
        using var own = new RankPatch(world, interruption);
        if (!world.IsRoot)
        {
            own.Follow();
            return ExitCode.Finished;
        }

        using var ranks = new RankPatches(own, resources);
        var backEnd = new RankBackEnd(ranks, resources, progress, logger, interruption.Token);
        int exitCode = ranks.Lead(Task.Run(() => Entry.ReportAsync(Program.Name, () => command(backEnd))));
        if (exitCode != ExitCode.Finished && interruption.Token.IsCancellationRequested)
        {
            Launcher.Insist(exitCode);
        }

        return exitCode;
    }
}
