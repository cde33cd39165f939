using System.CommandLine;
using AbemCluster.Formats.Results;
using AbemCluster.Jobs;

namespace AbemCluster.CommandLine;

/// <summary>solve: checks all input, and then starts a run. An executable adds the flags of its back end.</summary>
internal sealed class SolveCommand : Command
{
    private readonly Progress progress;

    public SolveCommand(Progress progress)
        : base(
            "solve",
            "Scatter plane waves exp(ik a.x) and point sources off a body, refining its mesh where the error is. "
                + "The time factor is exp(-iwt)."
        ) => (this.progress, Flags, Folders, Dashboard) = (progress, new(this), new(this, progress), new(this));

    public SolveFlags Flags { get; }

    public FolderFlags Folders { get; }

    public DashboardFlags Dashboard { get; }

    public ResultFolder OpenFolder(ParseResult parsed, Job job) =>
        Folders.Open(parsed, Path.GetFileNameWithoutExtension(job.Name), job);

    public Task<int> RunAsync(ParseResult parsed, IBackEnd backEnd)
    {
        var job = Flags.Read(parsed);
        Forecast.Check(job.Hardest, backEnd.Machines(job.Options));
        return Dashboard.ServeAsync(parsed, backEnd, progress, () => RunAsync(parsed, job, backEnd));
    }

    private async Task<int> RunAsync(ParseResult parsed, Job job, IBackEnd backEnd)
    {
        using var folder = OpenFolder(parsed, job);
        return await (
            job.IsCompact ? new CompactSweep(job, folder, progress).RunAsync(backEnd)
            : job.IsPlan ? Sweep.RunAsync(job, folder, progress, new NewParts(job, folder, backEnd, progress).RunAsync)
            : backEnd.RunAsync(progress.Begin(job), new(folder, progress))
        );
    }
}
