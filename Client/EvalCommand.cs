using System.CommandLine;
using AbemCluster.CommandLine;
using AbemCluster.Formats.Results;
using AbemCluster.Jobs;

namespace AbemCluster.Client;

internal sealed class EvalCommand : Command
{
    private readonly Argument<string> source = new("DIR") { Description = "A run's result folder." };
    private readonly Progress progress;
    private readonly TargetFlags targets;
    private readonly ViewFlags views;
    private readonly FolderFlags folders;

    private EvalCommand(Progress progress)
        : base("eval", "Write the fields of a stored solution at new places, with no solve.")
    {
        Arguments.Add(source);
        (this.progress, targets, views, folders) = (
            progress,
            new(this, "the run's own"),
            new(this),
            new(this, progress)
        );
        SetAction((parsed, _) => RunAsync(parsed));
    }

    public static Command Create(Progress progress) => new EvalCommand(progress);

    private static bool IsSame(string first, string second) => Path.GetRelativePath(first, second) == ".";

    private async Task<int> RunAsync(ParseResult parsed)
    {
        string location = parsed.GetRequiredValue(source);
        var job = await StoredRun.OfResultsAsync(location, progress.Warn);
        job = job with
        {
            Directions = targets.Directions(parsed, job.Problem) ?? job.Directions,
            Points = targets.Points(parsed, job.Problem) ?? job.Points,
            Views = views.Read(parsed, (job.IsPlan ? job.Hardest : job).Problem, job.Views),
        };
        var ahead = StoredRun.AheadOfResults(location);
        string[] parts = job.IsPlan
            ? [.. job.Sweep.Select((_, index) => StoredRun.PartOfResults(location, job, index))]
            : [];
        using var folder = folders.Open(parsed, $"{new DirectoryInfo(location).Name}-eval", job);
        if (ahead is not null)
        {
            string later = $"{location} also holds an unfinished run, at level {ahead.Level}.";
            InputException.Unless(
                !IsSame(folder.Location, location),
                $"{later} Finish it with 'abem resume', or choose another --out."
            );
            progress.Warn($"{later} These are the fields of its earlier results.");
        }

        return await (
            job.IsCompact ? new CompactSweep(job, folder, progress).EvaluateAsync(index => parts[index])
            : job.IsPlan
                ? Sweep.RunAsync(job, folder, progress, (index, part) => WritePartAsync(job, index, parts[index], part))
            : WriteAsync(job, location, folder)
        );
    }

    private async Task<int> WritePartAsync(Job plan, int index, string location, ResultFolder folder)
    {
        InputException.Unless(StoredRun.Exists(location), $"The sweep has not come to {plan.Wave(plan.Sweep[index])}.");
        var job = await StoredRun.OfResultsAsync(location, progress.Warn);
        job = job with { Directions = plan.Directions, Points = plan.Points, Views = plan.Views };
        return await WriteAsync(job, location, folder);
    }

    private async Task<int> WriteAsync(Job job, string location, ResultFolder folder)
    {
        if (job.Ending is null)
        {
            progress.Warn($"The run in {location} has not ended. This is its level {job.Solution.LastReport.Level}.");
        }

        await new RunOutput(folder, progress).WriteAsync(job with { Fields = null });
        return ExitCode.Finished;
    }
}
