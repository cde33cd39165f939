using AbemCluster.Adaptivity;
using AbemCluster.Grains.Patches;
using AbemCluster.Grains.Silos;
using AbemCluster.Hardware;
using AbemCluster.Jobs;
using AbemCluster.Planning;
using AbemCluster.Telemetry;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace AbemCluster.Grains.Jobs;

/// <summary>
/// Takes a job from its last checkpoint to its end. When patches are lost, the level starts again on the silos that are
/// left. It gives the same bits, unless it starts from a saved iterate.
/// </summary>
internal sealed class JobRunner : IAsyncDisposable
{
    /// <summary>So many failures with no checkpoint between them end a job.</summary>
    public const int MostSetbacks = 5;

    private readonly IJournal journal;
    private readonly WorkOptions options;
    private readonly TimeProvider clock;
    private readonly ILogger logger;
    private readonly SiloAllocator allocator;
    private readonly GrainPatches patches;
    private RunWatch? watch;

    public JobRunner(
        IJournal journal,
        IServiceProvider services,
        WorkOptions options,
        TimeProvider clock,
        ILogger<JobRunner> logger
    )
    {
        (this.journal, this.options, this.clock, this.logger) = (journal, options, clock, logger);
        allocator = ActivatorUtilities.CreateInstance<SiloAllocator>(services, journal);
        patches = new(allocator);
    }

    public string? Status => watch?.Status;

    private JobRecord Record => journal.Record;

    private RunWatch Watch => watch ?? throw new InvalidOperationException("The job is not running.");

    /// <summary>Returns when the job has ended, or when this silo must leave it to another.</summary>
    public async Task RunAsync()
    {
        using var watching = watch = new(Record.ToView() with { State = "running" }, logger, Record.Trace);
        try
        {
            ThrowIfHopeless();
            if (Record.Trace is null && watching.TraceId is { } trace)
            {
                await journal.WriteAsync(Record with { Trace = trace });
            }

            var job = await SolveAsync(await journal.LoadAsync());
            await EndAsync(job);
        }
        catch (Exception) when (allocator.MustLeave)
        {
            // The checkpoint is all that the next coordinator needs.
        }
        catch (OperationCanceledException) when (journal.Cancelled.IsCancellationRequested)
        {
            await EndAsync(
                Outcome.Cancelled,
                Record.LastSolved is null
                    ? Record with
                    {
                        Message = "No level was finished.",
                    }
                    : Record with
                    {
                        Message = "Its last stored level is kept.",
                        StopReason = StopReason.Interrupted,
                    }
            );
        }
        catch (Exception error)
        {
            await EndAsync(
                Outcome.Failed,
                Record with
                {
                    Message = OutOfMemory.Explain(error),
                    BadInput = error is InputException,
                }
            );
        }
    }

    public ValueTask DisposeAsync() => allocator.DisposeAsync();

    private async Task<Job> SolveAsync(Job job)
    {
        (allocator.Patches, allocator.Lane) = (job.Options.PatchCount, job.Place?.Lane);
        while (true)
        {
            try
            {
                if (job.State is null)
                {
                    RunLimits.Check(job.Problem, job.Options, await allocator.SurveyAsync(journal.Cancelled));
                }

                var solution = await new AdaptiveLoop(job.Problem, job.Options, patches, onLevel: null)
                {
                    Machines = allocator,
                    From = job.State,
                    Points = job.Points,
                    Asked = job.AskedValues(),
                    Start = job.Start,
                    Watch = Watch,
                    Iterates = new(options.SaveSeconds, job.Iterate, iterate =>
                    {
                        job = job with { Iterate = iterate };
                        return journal.SaveAsync(iterate);
                    }),
                    Save = state => SaveAsync(job = job.At(state)),
                    Refined = levels => journal.WriteAsync(Record with { Levels = levels }),
                }.RunAsync(journal.Cancelled);
                if (solution.StopReason != StopReason.Memory || !await allocator.AwaitMissingSilosAsync(job.Options))
                {
                    return job.EndedWith(solution);
                }
            }
            catch (InputException error) when (error.InnerException is InsufficientMemoryException)
            {
                if (!await allocator.AwaitMissingSilosAsync(job.Options))
                {
                    throw;
                }
            }
            catch (PatchesLostException loss) when (!allocator.MustLeave)
            {
                await allocator.ReleaseAsync();
                string happening = $"While {Watch.Activity}: {loss.Message}";
                Watch.LostPatches(happening);
                await journal.WriteAsync(
                    Record.With(happening) with
                    {
                        Setbacks = Record.Setbacks + (loss.Orderly ? 0 : 1),
                    }
                );
                ThrowIfHopeless();
            }
        }
    }

    private void ThrowIfHopeless()
    {
        if (Record.Setbacks >= MostSetbacks)
        {
            throw new InvalidOperationException(
                $"The job failed {Record.Setbacks} times without finishing a level. The last time: {Record.Events[^1]}"
            );
        }
    }

    private Task SaveAsync(Job job) =>
        journal.WriteAsync(
            Record with
            {
                Levels = job.Solution.Levels,
                Setbacks = 0,
                MostSilos = Math.Max(Record.MostSilos, allocator.Silos),
                Holdings = allocator.Holdings(),
                GmresTraffic = patches.GmresTraffic,
            },
            job
        );

    private async Task EndAsync(Job job)
    {
        try
        {
            Watch.Enter(Phase.Evaluate);
            job = journal.KeepsFields(job) ? job with { Fields = await job.EvaluateAsync(patches) } : job;
        }
        catch (Exception error) when (error is PatchesLostException or OutOfMemoryException)
        {
            // The job does not queue again for this: whoever fetches it evaluates the fields.
        }

        var solution = job.Solution;
        await EndAsync(
            solution.Outcome,
            Record with
            {
                Message = solution.StopDetail,
                StopReason = solution.StopReason,
                MissedTolerance = job.MissedTolerance,
                Levels = solution.Levels,
            },
            job
        );
    }

    private async Task EndAsync(Outcome outcome, JobRecord record, Job? result = null)
    {
        var state = outcome switch
        {
            Outcome.Finished => JobState.Finished,
            Outcome.Cancelled => JobState.Cancelled,
            _ => JobState.Failed,
        };
        await allocator.ReleaseAsync();
        await journal.WriteAsync(record with { State = state, Ended = clock.GetUtcNow(), Coordinator = null }, result);
        Watch.End(outcome, record.Message, record.Shortfall);
    }
}
