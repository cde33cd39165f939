using System.CommandLine;
using AbemCluster.Adaptivity;
using AbemCluster.CommandLine;
using AbemCluster.Formats.Results;

namespace AbemCluster.Client;

internal static class EvalCommand
{
    public static Command Create(Progress progress)
    {
        var source = new Argument<string>("DIR") { Description = "A run's result folder." };
        var command = new Command("eval", "Write the fields of a stored solution at new places, with no solve.")
        {
            source,
        };
        var (targets, views, folders) = (
            new TargetFlags(command, "the run's own"),
            new ViewFlags(command),
            new FolderFlags(command, progress)
        );
        command.SetAction(
            async (parsed, _) =>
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
                    ? [.. job.Sweep.Select((_, index) => StoredRun.PartOfResults(location, index))]
                    : [];
                using var folder = folders.Open(parsed, $"{new DirectoryInfo(location).Name}-eval");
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
                    job.IsPlan
                        ? Sweep.RunAsync(job, folder, progress, WritePartAsync)
                        : WriteAsync(job, location, folder)
                );

                async Task<int> WritePartAsync(int index, ResultFolder part) =>
                    !StoredRun.Exists(parts[index])
                        ? throw new InputException($"The sweep has not come to k = {job.Sweep[index]:G6}.")
                        : await WriteAsync(
                            await StoredRun.OfResultsAsync(parts[index], progress.Warn) with
                            {
                                Directions = job.Directions,
                                Points = job.Points,
                                Views = job.Views,
                            },
                            parts[index],
                            part
                        );
            }
        );
        return command;

        async Task<int> WriteAsync(Job job, string location, ResultFolder folder)
        {
            if (job.Ending is null)
            {
                progress.Warn(
                    $"The run in {location} has not ended. This is its level {job.Solution.LastReport.Level}."
                );
            }

            await new RunOutput(folder, progress).WriteAsync(job with { Fields = null });
            return ExitCode.Finished;
        }
    }

    private static bool IsSame(string first, string second) => Path.GetRelativePath(first, second) == ".";
}
