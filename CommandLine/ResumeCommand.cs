using System.CommandLine;
using AbemCluster.Formats.Results;

namespace AbemCluster.CommandLine;

/// <summary>resume: goes on with a stored run. An executable adds the flags of its back end.</summary>
internal sealed class ResumeCommand : Command
{
    private readonly Argument<string> location = new("DIR") { Description = "The run's result folder." };
    private readonly LimitFlags limits;
    private readonly Progress progress;

    public ResumeCommand(Progress progress)
        : base(
            "resume",
            "Continue a run from its last checkpoint. A limit on levels, elements or time replaces the earlier ones."
        )
    {
        Arguments.Add(location);
        (this.progress, limits) = (progress, new(this));
    }

    public async Task<int> RunAsync(ParseResult parsed, IBackEnd backEnd)
    {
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
        return await backEnd.RunAsync(job, new(folder, progress));
    }
}
