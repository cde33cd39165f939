using AbemCluster.Adaptivity;
using AbemCluster.CommandLine;
using AbemCluster.Hardware;
using AbemCluster.Jobs;
using AbemCluster.Parallel;
using AbemCluster.Planning;
using AbemCluster.Telemetry;
using Microsoft.Extensions.Logging;

namespace AbemCluster.Mpi;

/// <summary>Runs a job on the root, with its patches on all ranks.</summary>
internal sealed class RankBackEnd(
    RankPatches ranks,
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
        resources.RequireOneBuild();
        progress.Say($"Running on {resources}.");
        job = await WatchedRun.RunAsync(job, logger, watch => EndAsync(job, output, watch), ended => ended.Solution);
        await output.WriteAsync(job);
        return job.Solution.StopReason switch
        {
            StopReason.Interrupted => ExitCode.Interrupted,
            StopReason.Failed => ExitCode.Failed,
            _ => job.MissedTolerance ? ExitCode.MissedTolerance : ExitCode.Finished,
        };
    }

    private async Task<Job> EndAsync(Job job, RunOutput output, RunWatch watch)
    {
        using var following = progress.Follow(() => watch.Status);
        job = job.EndedWith(await SolveAsync(job, output, watch));
        progress.Show(job.Solution.Levels);
        try
        {
            watch.Enter(Phase.Evaluate);
            return job with { Fields = await job.EvaluateAsync(ranks) };
        }
        catch (Exception error) when (error is SolverException or OutOfMemoryException)
        {
            progress.Warn($"{OutOfMemory.Explain(error)} Rank 0 evaluates the fields alone.");
            return job;
        }
    }

    private async Task<Solution> SolveAsync(Job job, RunOutput output, RunWatch watch)
    {
        var loop = new AdaptiveLoop(job.Problem, job.Options, ranks, onLevel: null)
        {
            Machines = new Division(ranks, Machines(job.Options)),
            From = job.State,
            Points = job.Points,
            Watch = watch,
            Save = state =>
            {
                output.Save(job.At(state));
                return Task.CompletedTask;
            },
            Refined = levels =>
            {
                progress.Show(levels);
                return Task.CompletedTask;
            },
        };
        try
        {
            return await loop.RunAsync(interrupted);
        }
        catch (OperationCanceledException)
        {
            throw new OperationCanceledException(Interruption.TooEarly);
        }
    }

    /// <summary>Gives each rank the share of its threads, as far as its memory goes.</summary>
    private sealed class Division(RankPatches ranks, Machine[] machines) : IMachines
    {
        public Task<Machine[]> SurveyAsync(CancellationToken cancellation) => Task.FromResult(machines);

        public Task ReserveAsync(MemoryNeed need, CancellationToken cancellation)
        {
            ranks.Parts = Part.InProportion(
                need.Shares(machines) ?? throw new InsufficientMemoryException("The ranks have too little memory.")
            );
            return Task.CompletedTask;
        }
    }
}
