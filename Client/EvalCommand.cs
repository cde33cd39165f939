using System.CommandLine;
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
        var (targets, folders) = (new TargetFlags(command, "the run's own"), new FolderFlags(command, progress));
        command.SetAction(
            async (parsed, _) =>
            {
                string location = parsed.GetRequiredValue(source);
                var job = await StoredRun.OfResultsAsync(location, progress.Warn);
                var (directions, points) = (
                    targets.Directions(parsed, job.Problem),
                    targets.Points(parsed, job.Problem)
                );
                var ahead = StoredRun.AheadOfResults(location);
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

                if (job.Ending is null)
                {
                    progress.Warn(
                        $"The run in {location} has not ended. This is its level {job.Solution.LastReport.Level}."
                    );
                }

                job = job with
                {
                    Directions = directions ?? job.Directions,
                    Points = points ?? job.Points,
                    Fields = null,
                };
                await new RunOutput(folder, progress).WriteAsync(job);
                return ExitCode.Finished;
            }
        );
        return command;
    }

    private static bool IsSame(string first, string second) => Path.GetRelativePath(first, second) == ".";
}
