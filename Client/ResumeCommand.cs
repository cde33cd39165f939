using System.CommandLine;
using AbemCluster.Formats.Results;

namespace AbemCluster.Client;

internal static class ResumeCommand
{
    public static Command Create(Progress progress)
    {
        var location = new Argument<string>("DIR") { Description = "The run's result folder." };
        var command = new Command(
            "resume",
            "Continue a run from its last checkpoint. A limit on levels, elements or time replaces the earlier ones."
        )
        {
            location,
        };
        var (limits, silos) = (new LimitFlags(command), new SilosFlag(command));
        command.SetAction(
            async (parsed, _) =>
            {
                int workers = silos.Read(parsed);
                using var folder = ResultFolder.Continue(parsed.GetRequiredValue(location));
                var job = await StoredRun.LatestAsync(folder.Location, progress.Warn);
                var (state, options) = (job.Solution.State, limits.Apply(parsed, job.Options));
                options.Validate();
                var last = state.LastReport;
                InputException.Unless(
                    !(last.Level > options.MaxLevels) && !(last.Elements > options.MaxElements),
                    $"The run is at level {last.Level}, with {last.Elements:N0} elements, which is past that limit."
                );
                progress.Resume(job);
                job = job.At(state with { Spent = default }) with { Options = options };
                return await LocalRun.RunAsync(job, folder, workers, progress);
            }
        );
        return command;
    }
}
