using System.CommandLine;
using AbemCluster.Adaptivity;
using AbemCluster.CommandLine;
using AbemCluster.Formats.Results;
using AbemCluster.Grains.Hosting;
using AbemCluster.Grains.Jobs;

namespace AbemCluster.Client;

/// <summary>abem solve: checks all input, runs the job here or on a cluster, and writes the result folder.</summary>
internal static class SolveCommand
{
    public static Command Create(Progress progress)
    {
        var command = new Command(
            "solve",
            "Scatter plane waves exp(ik a.x) off a body, refining its mesh where the error is. The time "
                + "factor is exp(-iwt)."
        );
        var (flags, folders) = (new SolveFlags(command), new FolderFlags(command, progress));
        var (silos, cluster) = (new SilosFlag(command), new ClusterFlags(command));
        var detach = new Option<bool>("--detach") { Description = "With --cluster: print the job's id, and return." };
        command.Options.Add(detach);
        command.SetAction(
            async (parsed, _) =>
            {
                var (workers, remote, detached) = (silos.Read(parsed), cluster.Named(parsed), parsed.GetValue(detach));
                InputException.Unless(!remote || workers == 0, "--silos cannot be combined with --cluster.");
                InputException.Unless(remote || !detached, "--detach needs --cluster.");
                var job = flags.Read(parsed);
                if (!remote)
                {
                    RunLimits.Check(job.Problem, job.Options, LocalCluster.Machines(job.Options, workers));
                }

                using var folder = detached ? null : folders.Open(parsed, Path.GetFileNameWithoutExtension(job.Name));
                if (remote)
                {
                    return await SubmitAsync(job, cluster.Read(parsed), folder, folders.Given(parsed), progress);
                }

                return await LocalRun.RunAsync(progress.Begin(job), folder!, workers, progress);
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
        string id = JobRecord.NewId();
        return RemoteRun.WithClientAsync(access, progress, id, async jobs =>
        {
            await jobs.SubmitAsync(id, job, progress.Begin);
            progress.Say($"Job {id} is on the cluster.");
            if (folder is not null)
            {
                return await RemoteRun.FetchAsync(jobs, await jobs.FollowAsync(id, progress.Show), folder, progress);
            }

            string unused = folderGiven ? "--out has no effect with --detach. " : "";
            progress.Say($"{unused}Get its results with 'abem jobs fetch {id}'.");
            await Console.Out.WriteLineAsync(id);
            return ExitCode.Finished;
        });
    }
}
