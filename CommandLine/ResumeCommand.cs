using System.CommandLine;
using AbemCluster.Adaptivity;
using AbemCluster.Formats.Results;
using AbemCluster.Jobs;

namespace AbemCluster.CommandLine;

/// <summary>resume: goes on with a stored run. An executable adds the flags of its back end.</summary>
internal sealed class ResumeCommand : Command
{
    private readonly Argument<string> location = new("DIR") { Description = "The run's result folder." };
    private readonly LimitFlags limits;
    private readonly DashboardFlags dashboard;
    private readonly Progress progress;

    public ResumeCommand(Progress progress)
        : base(
            "resume",
            "Continue a run from its last checkpoint. A tolerance, or a limit on levels, elements or time, replaces "
                + "the earlier ones."
        )
    {
        Arguments.Add(location);
        (this.progress, limits, dashboard) = (progress, new(this), new(this));
    }

    public Task<int> RunAsync(ParseResult parsed, IBackEnd backEnd) =>
        dashboard.ServeAsync(parsed, backEnd, progress, () => ResumeAsync(parsed, backEnd));

    private async Task<int> ResumeAsync(ParseResult parsed, IBackEnd backEnd)
    {
        using var folder = ResultFolder.Continue(parsed.GetRequiredValue(location));
        var job = await StoredRun.LatestAsync(folder.Location, progress.Warn);
        if (job.IsPlan)
        {
            var plan = job with { Options = Limits(parsed, job, job.Options.Target) };
            return await (
                plan.IsCompact
                    ? new CompactSweep(plan, folder, progress).RunAsync(backEnd)
                    : ResumeSweepAsync(plan, folder, backEnd)
            );
        }

        var last = job.Solution.LastReport;
        var options = Limits(parsed, job, last.EstimatedError < job.Options.Target ? null : job.Options.Target);
        InputException.Unless(
            !Resumption.IsPast(last, options),
            $"The run is at level {last.Level}, with {last.Elements:N0} elements, which is past that limit."
        );
        return await GoOnAsync(job, options, folder, backEnd);
    }

    /// <summary>The stored levels' errors are those of the norms, which say nothing of single values.</summary>
    private SolverOptions Limits(ParseResult parsed, Job job, double? open) =>
        limits.Apply(parsed, job.Options, open) is var options
        && (options.Decibels is null || job.Options.Decibels is not null)
            ? options
            : throw new InputException(
                "Only a run that was started with --tolerance-db can go on with it. Solve the case again."
            );

    private Task<int> GoOnAsync(Job job, SolverOptions options, ResultFolder folder, IBackEnd backEnd)
    {
        progress.Resume(job);
        return Resumption.GoOnAsync(job, options, new(folder, progress), backEnd);
    }

    /// <summary>A wavenumber that has come to its end under these options is left alone.</summary>
    private Task<int> ResumeSweepAsync(Job plan, ResultFolder folder, IBackEnd backEnd)
    {
        var fresh = new NewParts(plan, folder, backEnd, progress);
        return Sweep.RunAsync(plan, folder, progress, async (index, part) =>
        {
            if (fresh.Has(index))
            {
                return await fresh.RunAsync(index, part);
            }

            var job = await StoredRun.LatestAsync(part.Location, progress.Warn);
            bool done =
                ResultFolder.HasSummary(part.Location)
                && StoredRun.AheadOfResults(part.Location) is null
                && Resumption.IsDone(job, plan.Options);
            return !done ? await GoOnAsync(job, plan.Options, part, backEnd)
                : job.MissedTolerance ? ExitCode.MissedTolerance
                : ExitCode.Finished;
        });
    }
}
