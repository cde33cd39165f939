using AbemCluster.Adaptivity;
using AbemCluster.CommandLine;
using AbemCluster.Formats.Results;
using AbemCluster.Grains.Jobs;
using AbemCluster.Patches;

namespace AbemCluster.Client;

/// <summary>Turns a job that has ended into a result folder and an exit code.</summary>
internal static class Delivery
{
    public static int ExitCodeOf(JobRecord record) =>
        record.State switch
        {
            JobState.Finished => ExitCode.Finished,
            JobState.Cancelled => ExitCode.Interrupted,
            _ => record.BadInput ? ExitCode.BadInput : ExitCode.Failed,
        };

    /// <summary>A job that failed leaves its last checkpoint, and that is written as its result.</summary>
    public static async Task<int> DeliverAsync(JobRecord record, Job? job, ResultFolder folder, Progress progress)
    {
        if (job?.State is null)
        {
            throw record switch
            {
                { State: JobState.Cancelled } => new OperationCanceledException(Interruption.TooEarly),
                { BadInput: true } => new InputException($"{record.Message}"),
                { State: JobState.Failed } => new SolverException($"{record.Message}"),
                _ => (Exception)new IOException("The job's stored result is damaged."),
            };
        }

        if (job.Ending is null && record.State == JobState.Failed)
        {
            job = job with { Ending = new(StopReason.Failed, record.Message) };
        }

        await WriteAsync(job, folder, progress);
        return ExitCodeOf(record);
    }

    /// <summary>Evaluates the fields here if the job comes without them.</summary>
    public static async Task WriteAsync(Job job, ResultFolder folder, Progress progress)
    {
        using var patches = new LocalPatches(1);
        var fields = job.Fields ?? await job.EvaluateAsync(patches.Set);
        progress.Judge(job.Solution);
        folder.Write(job, fields, [.. job.Notes.Union(progress.Notes)]);
        progress.End(job.Solution, folder.Location);
    }
}
