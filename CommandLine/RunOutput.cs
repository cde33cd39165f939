using AbemCluster.Adaptivity;
using AbemCluster.Formats.Results;
using AbemCluster.Hardware;
using AbemCluster.Jobs;
using AbemCluster.Patches;

namespace AbemCluster.CommandLine;

/// <summary>Writes a run's checkpoints and results to its folder, and tells the user.</summary>
internal sealed class RunOutput(ResultFolder folder, Progress progress)
{
    private bool saveFailed;

    /// <summary>Takes a job with its fields, in place of the result files.</summary>
    public Action<Job>? Receiver { get; init; }

    public void Save(Job checkpoint) => TrySave(() => folder.Save(checkpoint));

    public void Save(SavedIterate iterate) => TrySave(() => folder.Save(iterate));

    public Task<SavedIterate?> LoadIterateAsync() => folder.LoadIterateAsync();

    /// <summary>Evaluates the fields here if the job comes without them.</summary>
    public async Task WriteAsync(Job job)
    {
        var fields = job.Fields ?? await EvaluateAsync(job);
        if (Receiver is not null)
        {
            TrySave(() => folder.SaveOnly(job));
            Receiver(job with { Fields = fields });
            return;
        }

        progress.Judge(job);
        folder.Write(job, fields, [.. job.Notes.Union(progress.Notes)]);
        progress.End(job.Solution, folder.Location);
    }

    /// <summary>A full disk may be freed before the run ends, so it goes on.</summary>
    private void TrySave(Action save)
    {
        try
        {
            save();
            saveFailed = false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            if (!saveFailed)
            {
                progress.Warn($"A checkpoint could not be written, and the run goes on without. {error.Message}");
            }

            saveFailed = true;
        }
    }

    /// <summary>If the fields do not fit, the folder still gets the solution, for 'abem eval'.</summary>
    private async Task<FieldValues> EvaluateAsync(Job job)
    {
        using var patches = new LocalPatches(1);
        try
        {
            return await job.EvaluateAsync(patches);
        }
        catch (OutOfMemoryException shortage)
        {
            Save(job);
            throw new SolverException($"{OutOfMemory.Explain(shortage)} The solution is kept in {folder.Location}.");
        }
    }
}
