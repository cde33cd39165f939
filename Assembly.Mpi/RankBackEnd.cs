using AbemCluster.Adaptivity;
using AbemCluster.CommandLine;
using AbemCluster.Hardware;
using AbemCluster.Patches;

namespace AbemCluster.Mpi;

/// <summary>Runs a job on the root, with its patches on all ranks.</summary>
internal sealed class RankBackEnd(Ranks ranks, Census census, Progress progress, CancellationToken interrupted)
    : IBackEnd
{
    private readonly PatchSet patches = new([ranks]);

    public Machine[] Machines(SolverOptions options) => census.Machines(options);

    public async Task<int> RunAsync(Job job, RunOutput output)
    {
        census.RequireOneBuild();
        progress.Say($"Running on {census}.");
        job = job.EndedWith(await SolveAsync(job, output));
        progress.Show(job.Solution.Levels);
        try
        {
            job = job with { Fields = await job.EvaluateAsync(patches) };
        }
        catch (Exception error) when (error is SolverException or InsufficientMemoryException)
        {
            progress.Warn($"{error.Message} Rank 0 evaluates the fields alone.");
        }

        await output.WriteAsync(job);
        return job.Solution.StopReason switch
        {
            StopReason.Interrupted => ExitCode.Interrupted,
            StopReason.Failed => ExitCode.Failed,
            _ => job.MissedTolerance ? ExitCode.MissedTolerance : ExitCode.Finished,
        };
    }

    private async Task<Solution> SolveAsync(Job job, RunOutput output)
    {
        var loop = new AdaptiveLoop(job.Problem, job.Options, patches, onLevel: null)
        {
            Machines = new Division(ranks, Machines(job.Options)),
            From = job.State,
            Points = job.Points,
            Save = state =>
            {
                output.Save(job.At(state));
                progress.Show(state.Levels);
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
    private sealed class Division(Ranks ranks, Machine[] machines) : IMachines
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
