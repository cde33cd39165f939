using AbemCluster.Adaptivity;
using AbemCluster.CommandLine;
using AbemCluster.Jobs;
using AbemCluster.Patches;
using AbemCluster.Planning;
using AbemCluster.Telemetry;
using Microsoft.Extensions.Logging;

namespace AbemCluster.Mpi;

/// <summary>Runs the root's jobs on all ranks.</summary>
internal sealed class RankBackEnd(
    RootThread thread,
    (RankPatch Patch, WholeJobs Jobs) own,
    RankResources resources,
    Progress progress,
    ILogger logger,
    CancellationToken interrupted
) : IBackEnd
{
    public Machine[] Machines(SolverOptions options) => resources.Machines(options);

    public Task<ProcessLoad[]> LoadsAsync() =>
        Task.FromResult<ProcessLoad[]>([ProcessLoad.Here($"rank 0 of {resources}")]);

    public async Task<int> RunAsync(Job job, RunOutput output)
    {
        var ranks = Begin(job);
        job = await new RankRun(ranks, ranks, progress, output).RunAsync(job, logger, interrupted);
        return await DeliverAsync(job, output);
    }

    public async Task<Deliver[]> SolveSideBySideAsync((Job Job, RunOutput Output)[] runs)
    {
        await Begin(runs[0].Job).RunAsync((_, _) => new ReleaseRequest(), null, CancellationToken.None);
        var solved = await thread.CallAsync(() => own.Jobs.Lead([.. runs.Select(run => run.Job)]));
        foreach (var ((job, _), (_, output)) in solved.Zip(runs).Where(pair => pair.First.Job is not null))
        {
            output.Save(job!);
        }

        return Array.ConvertAll<WholeJob, Deliver>(solved, whole => output => DeliverAsync(whole.Solved, output));
    }

    private async Task<int> DeliverAsync(Job job, RunOutput output)
    {
        progress.Show(job.Solution.Levels);
        await output.WriteAsync(job);
        return job.Solution.StopReason switch
        {
            StopReason.Interrupted => ExitCode.Interrupted,
            StopReason.Failed => ExitCode.Failed,
            _ => job.MissedTolerance ? ExitCode.MissedTolerance : ExitCode.Finished,
        };
    }

    private RankPatches Begin(Job job)
    {
        resources.RequireOneBuild();
        progress.Say($"Running on {resources}.");
        return new(thread, own.Patch, resources, Machines(job.Options));
    }
}
