using AbemCluster.Adaptivity;
using AbemCluster.CommandLine;
using AbemCluster.Hardware;
using AbemCluster.Jobs;
using AbemCluster.Patches;
using AbemCluster.Planning;
using AbemCluster.Telemetry;
using Microsoft.Extensions.Logging;

namespace AbemCluster.Mpi;

/// <summary>
/// A job's adaptive loop and fields on this rank, with the patches of all ranks or with its own alone.
/// </summary>
/// <param name="patches">The patches.</param>
/// <param name="machines">Their ranks.</param>
/// <param name="progress">Tells the user.</param>
/// <param name="output">Takes the checkpoints, if this rank writes any.</param>
internal sealed class RankRun(IPatchSet patches, IMachines machines, Progress progress, RunOutput? output)
{
    /// <exception cref="OperationCanceledException">It was interrupted before any level was solved.</exception>
    public Task<Job> RunAsync(Job job, ILogger logger, CancellationToken interrupted) =>
        WatchedRun.RunAsync(job, logger, watch => EndAsync(job, watch, interrupted), ended => ended.Solution);

    private async Task<Job> EndAsync(Job job, RunWatch watch, CancellationToken interrupted)
    {
        using var following = progress.Follow(() => watch.Status);
        job = job.EndedWith(await SolveAsync(job, watch, interrupted));
        progress.Show(job.Solution.Levels);
        try
        {
            watch.Enter(Phase.Evaluate);
            return job with { Fields = await job.EvaluateAsync(patches) };
        }
        catch (Exception error) when (error is SolverException or OutOfMemoryException)
        {
            progress.Warn($"{OutOfMemory.Explain(error)} Rank 0 evaluates the fields alone.");
            return job;
        }
    }

    private async Task<Solution> SolveAsync(Job job, RunWatch watch, CancellationToken interrupted)
    {
        var loop = new AdaptiveLoop(job.Problem, job.Options, patches, onLevel: null)
        {
            Machines = machines,
            From = job.State,
            Points = job.Points,
            Asked = job.AskedValues(),
            Start = job.Start,
            Watch = watch,
            Iterates = output is null
                ? null
                : new(IterateStore.UsualSeconds, job.Iterate, iterate => Done(() => output.Save(iterate))),
            Save = state => Done(() => output?.Save(job.At(state))),
            Refined = levels => Done(() => progress.Show(levels)),
        };
        try
        {
            return await loop.RunAsync(interrupted);
        }
        catch (OperationCanceledException)
        {
            throw new OperationCanceledException(Interruption.TooEarly);
        }

        static Task Done(Action action)
        {
            action();
            return Task.CompletedTask;
        }
    }
}
