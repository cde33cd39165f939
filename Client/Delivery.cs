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

        // Without its result, a job is at its last checkpoint that is whole.
        bool complete = record.LastSolved is null || job.Solution.LastReport.Level == record.LastSolved.Level;
        Ending ending = complete
            ? new(record.StopReason ?? StopReason.Failed, record.Message)
            : new(StopReason.Failed, "The job's last levels are damaged. 'abem resume' solves them again.");
        await WriteAsync(job with { Ending = job.Ending ?? ending }, folder, progress);
        return complete ? ExitCodeOf(record) : ExitCode.Failed;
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
