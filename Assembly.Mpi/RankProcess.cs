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

    /// <summary>The life of every rank but the root.</summary>
    private static void Follow(World world, RankPatch patch, WholeJobs jobs)
    {
        while (world.Announce(default(Order)) is var order and not Order.Leave)
        {
            try
            {
                (order == Order.Serve ? (Action)patch.Follow : jobs.Follow)();
            }
            catch (AgreedException)
            {
                // What follows is for the root to decide.
            }
        }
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
        var communicator = new RankCommunicator(world);
        var agreement = new Agreement(world, communicator, interruption);
        using var patch = new RankPatch(world, agreement, communicator);
        var jobs = new WholeJobs(world, agreement, resources, logger, interruption.Token);
        if (!world.IsRoot)
        {
            Follow(world, patch, jobs);
            return ExitCode.Finished;
        }

        using var thread = new RootThread();
        var backEnd = new RankBackEnd(thread, (patch, jobs), resources, progress, logger, interruption.Token);
        int exitCode = thread.Serve(Task.Run(() => Entry.ReportAsync(Program.Name, () => command(backEnd))));
        world.Announce(Order.Leave);
        if (exitCode != ExitCode.Finished && interruption.Token.IsCancellationRequested)
        {
            Launcher.Insist(exitCode);
        }

        return exitCode;
    }
}
