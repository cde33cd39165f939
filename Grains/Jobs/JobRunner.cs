using AbemCluster.Adaptivity;
using AbemCluster.Grains.Patches;
using AbemCluster.Grains.Silos;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace AbemCluster.Grains.Jobs;

/// <summary>
/// Takes a job from its last checkpoint to its end. When patches are lost, the level starts again on the silos that are
/// left, and gives the same bits.
/// </summary>
internal sealed partial class JobRunner : IAsyncDisposable
{
    /// <summary>So many failures with no checkpoint between them end a job.</summary>
    public const int MostSetbacks = 5;

    private readonly IJournal journal;
    private readonly TimeProvider clock;
    private readonly ILogger logger;
    private readonly Staffing staffing;
    private readonly TeamPatches patches;
    private Phase phase;
    private int level;

    public JobRunner(IJournal journal, IServiceProvider services, TimeProvider clock, ILogger<JobRunner> logger)
    {
        (this.journal, this.clock, this.logger) = (journal, clock, logger);
        staffing = ActivatorUtilities.CreateInstance<Staffing>(services, journal);
        patches = new(staffing, services.GetRequiredService<Roster>().Here, Enter);
    }

    public string Activity =>
        phase == Phase.Evaluating ? "evaluating the fields" : $"{phase.ToString().ToLowerInvariant()} level {level}";

    private JobRecord Record => journal.Record;

    /// <summary>Returns when the job has ended, or when this silo must leave it to another.</summary>
    public async Task RunAsync()
    {
        try
        {
            ThrowIfHopeless();
            var job = await SolveAsync(await journal.LoadAsync());
            await EndAsync(job);
        }
        catch (Exception) when (staffing.MustLeave)
        {
            // The checkpoint is all that the next coordinator needs.
        }
        catch (OperationCanceledException) when (journal.Cancelled.IsCancellationRequested)
        {
            await EndAsync(Record with { State = JobState.Cancelled, Message = "No level was finished." });
        }
        catch (Exception error)
        {
            await EndAsync(
                Record with
                {
                    State = JobState.Failed,
                    Message = error.Message,
                    BadInput = error is InputException,
                }
            );
        }
    }

    public ValueTask DisposeAsync() => staffing.DisposeAsync();

    private async Task<Job> SolveAsync(Job job)
    {
        staffing.Patches = job.Options.PatchCount;
        while (true)
        {
            (level, phase) = (job.State?.Levels.Count ?? 0, Phase.Preparing);
            try
            {
                if (job.State is null)
                {
                    RunLimits.Check(job.Problem, job.Options, await staffing.SurveyAsync(journal.Cancelled));
                }

                var solution = await new AdaptiveLoop(job.Problem, job.Options, patches, onLevel: null)
                {
                    Machines = staffing,
                    From = job.State,
                    Points = job.Points,
                    Save = state => SaveAsync(job = job.At(state)),
                }.RunAsync(journal.Cancelled);
                if (solution.StopReason != StopReason.Memory || !await staffing.AwaitMissingSilosAsync(job.Options))
                {
                    return job.EndedWith(solution);
                }
            }
            catch (InputException error) when (error.InnerException is InsufficientMemoryException)
            {
                if (!await staffing.AwaitMissingSilosAsync(job.Options))
                {
                    throw;
                }
            }
            catch (TeamLostException loss) when (!staffing.MustLeave)
            {
                await staffing.ReleaseAsync();
                string happening = $"While {Activity}: {loss.Message}";
                LogLoss(Record.Id, happening);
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

    private async Task SaveAsync(Job job)
    {
        var levels = job.Solution.Levels;
        await journal.WriteAsync(
            Record with
            {
                Levels = levels,
                Setbacks = 0,
                MostSilos = Math.Max(Record.MostSilos, staffing.Silos),
                Holdings = staffing.Holdings(),
                GmresTraffic = patches.GmresTraffic,
            },
            job
        );
        (level, phase) = (levels.Count, Phase.Preparing);
    }

    private async Task EndAsync(Job job)
    {
        try
        {
            Enter(Phase.Evaluating);
            job = job with { Fields = await job.EvaluateAsync(patches) };
        }
        catch (TeamLostException)
        {
            // The job does not queue again for this: whoever fetches it evaluates the fields.
        }

        var solution = job.Solution;
        var state = solution.StopReason switch
        {
            StopReason.Interrupted => JobState.Cancelled,
            StopReason.Failed => JobState.Failed,
            _ => JobState.Finished,
        };
        await EndAsync(
            Record with
            {
                State = state,
                Message = solution.StopDetail,
                StopReason = solution.StopReason,
                MissedTolerance = job.MissedTolerance,
                Levels = solution.Levels,
            },
            job
        );
    }

    private async Task EndAsync(JobRecord record, Job? result = null)
    {
        await staffing.ReleaseAsync();
        await journal.WriteAsync(record with { Ended = clock.GetUtcNow(), Coordinator = null }, result);
        LogEnd(record.Id, record.State, record.Message ?? "");
    }

    private void Enter(Phase next)
    {
        if (phase != next)
        {
            phase = next;
            LogActivity(Record.Id, Activity);
        }
    }

    [LoggerMessage(LogLevel.Information, "Job {Job} is {Activity}.")]
    private partial void LogActivity(string job, string activity);

    [LoggerMessage(LogLevel.Warning, "Job {Job} has lost its patches. {Cause}")]
    private partial void LogLoss(string job, string cause);

    [LoggerMessage(LogLevel.Information, "Job {Job} has ended: {State}. {Message}")]
    private partial void LogEnd(string job, JobState state, string message);
}
