using AbemCluster.CommandLine;
using AbemCluster.Jobs;
using AbemCluster.Patches;
using AbemCluster.Planning;
using AbemCluster.Spooling;
using AbemCluster.Storage;
using Microsoft.Extensions.Logging;

namespace AbemCluster.Mpi;

/// <summary>A job that a rank has solved whole, or why it has not.</summary>
/// <param name="Job">Null if no level was solved.</param>
/// <param name="Failure">The reason for that; empty if it was interrupted.</param>
internal sealed record WholeJob(Job? Job, string Failure)
{
    /// <summary>The job; without one, it throws what a divided run would have thrown.</summary>
    public Job Solved =>
        Job
        ?? throw (Failure is "" ? new OperationCanceledException(Interruption.TooEarly) : new SolverException(Failure));
}

/// <summary>
/// A round of a sweep: the root sends each rank a job, all solve theirs alone, and they send them back.
/// </summary>
internal sealed class WholeJobs(
    World world,
    Agreement agreement,
    RankResources resources,
    ILogger logger,
    CancellationToken interrupted
)
{
    /// <summary>On the root. Ranks beyond the last job rest.</summary>
    /// <exception cref="AgreedException">A rank has failed in a way that no job explains.</exception>
    public WholeJob[] Lead(Job[] jobs)
    {
        world.Announce(Order.SolveWhole);
        for (int rank = 1; rank < world.Size; rank++)
        {
            world.Send(rank, Pack(jobs.ElementAtOrDefault(rank)));
        }

        var own = agreement.Run(stop => SolveAsync(jobs[0], stop));
        string[] failures = world.AllGather(own.Failure);
        Parcel[] others = [.. Enumerable.Range(1, world.Size - 1).Select(world.Receive)];
        return
        [
            own,
            .. Enumerable
                .Range(1, jobs.Length - 1)
                .Select(rank => new WholeJob(Unpack(others[rank - 1]), failures[rank])),
        ];
    }

    /// <summary>On every other rank, once the root has announced a round.</summary>
    public void Follow()
    {
        var parcel = world.Receive(World.Root);
        var (job, failure) = agreement.Run(async stop =>
        {
            var whole = Unpack(parcel) is { } given ? await SolveAsync(given, stop) : new(null, "");
            return (Pack(whole.Job), whole.Failure);
        });
        world.AllGather(failure);
        world.Send(World.Root, job);
    }

    private static Parcel Pack(Job? job) => job is null ? new([]) : Checkpoint.Of(job);

    private static Job? Unpack(Parcel parcel) => parcel.Length == 0 ? null : Checkpoint.Read(parcel);

    private async Task<WholeJob> SolveAsync(Job job, CancellationToken stop)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(stop, interrupted);
        using var patches = new LocalPatches(1);
        var machine = new OwnMachines(resources.Machines(job.Options)[world.Rank] with { LoopShare = 1 });
        try
        {
            var run = new RankRun(patches, machine, new(TextWriter.Null), output: null);
            return new(await run.RunAsync(job, logger, either.Token), "");
        }
        catch (Exception error) when (error is SolverException or InputException or OperationCanceledException)
        {
            return new(null, error is OperationCanceledException ? "" : error.Message);
        }
    }
}
