using System.CommandLine;
using AbemCluster.CommandLine;
using AbemCluster.Formats.Results;
using AbemCluster.Grains.Hosting;
using AbemCluster.Grains.Jobs;
using AbemCluster.Jobs;
using AbemCluster.Planning;

namespace AbemCluster.Client;

/// <summary>solve and resume, on silos of their own or on a cluster.</summary>
internal static class RunCommands
{
    public static Command Solve(Progress progress)
    {
        var command = new SolveCommand(progress);
        var (silos, cluster) = (new SilosFlag(command), new ClusterFlags(command));
        var detach = new Switch(command, "--detach", "With --cluster: print the job's id, and return.");
        command.SetAction(
            async (parsed, _) =>
            {
                command.Flags.ApplyCase(parsed);
                var (workers, remote, detached) = (silos.Read(parsed), cluster.Named(parsed), detach.IsOn(parsed));
                InputException.Unless(!remote || workers == 0, "--silos cannot be combined with --cluster.");
                InputException.Unless(remote || !detached, "--detach needs --cluster.");
                InputException.Unless(
                    !remote || !command.Dashboard.Given(parsed),
                    "--dashboard is for a run on this machine. On a cluster, each silo serves one on its --http-port."
                );
                if (!remote)
                {
                    await using var own = new OwnSilos(workers, progress);
                    return await command.RunAsync(parsed, own);
                }

                var job = command.Flags.Read(parsed);
                InputException.Unless(
                    !detached || !job.IsCompact,
                    "This process chooses the frequencies of a compact sweep, so it cannot detach. Add --sweep folders."
                );
                OutputLimits.Check(job, folder: null);
                using var folder = detached ? null : command.OpenFolder(parsed, job);
                return await SubmitAsync(job, cluster.Read(parsed), folder, command.Folders.Given(parsed), progress);
            }
        );
        return command;
    }

    public static Command Resume(Progress progress)
    {
        var command = new ResumeCommand(progress);
        var silos = new SilosFlag(command);
        command.SetAction(
            async (parsed, _) =>
            {
                await using var own = new OwnSilos(silos.Read(parsed), progress);
                return await command.RunAsync(parsed, own);
            }
        );
        return command;
    }

    /// <summary>With no folder, the job is left to itself.</summary>
    private static Task<int> SubmitAsync(
        Job job,
        ClusterAccess access,
        ResultFolder? folder,
        bool folderGiven,
        Progress progress
    )
    {
        string id = job.IsPlan ? JobRecord.PartId(JobRecord.NewId(), 0) : JobRecord.NewId();
        return RemoteRun.WithClientAsync(access, progress, job.IsCompact ? null : id, async jobs =>
        {
            var machines = await jobs.MachinesAsync(job.Options);
            Forecast.Check(job.Hardest, machines);
            if (job.IsCompact)
            {
                return await new CompactSweep(job, folder!, progress).RunAsync(
                    new ClusterBackEnd(jobs, machines, progress)
                );
            }

            await (
                job.IsPlan
                    ? SubmitPartsAsync(jobs, id, job, machines, progress)
                    : jobs.SubmitAsync(id, job, progress.Begin)
            );
            progress.Say(
                $"Job {id} is on the cluster"
                    + (job.IsPlan ? $", as {job.Sweep.Count} jobs whose ids count up from it." : ".")
            );
            if (folder is not null)
            {
                return await RemoteRun.CollectAsync(jobs, await jobs.StatusAsync(id), folder, progress);
            }

            string unused = folderGiven ? "--out has no effect with --detach. " : "";
            progress.Say($"{unused}Get its results with 'abem jobs fetch {id}'.");
            await Console.Out.WriteLineAsync(id);
            return ExitCode.Finished;
        });
    }

    /// <summary>All at once, so that they run side by side and outlast this process.</summary>
    private static async Task SubmitPartsAsync(
        JobClient jobs,
        string id,
        Job plan,
        Machine[] machines,
        Progress progress
    )
    {
        foreach (var (index, lane) in SweepRounds.Lanes(plan, machines).Index())
        {
            progress.BeginPart(index, plan.Sweep.Count);
            await jobs.SubmitAsync(JobRecord.PartId(id, index), plan.Part(index).InLane(lane), progress.Begin);
        }
    }
}
