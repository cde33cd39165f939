using AbemCluster.Adaptivity;
using AbemCluster.Formats.Results;
using AbemCluster.Grains.Hosting;
using AbemCluster.Grains.Jobs;

namespace AbemCluster.Client;

/// <summary>A job that this process coordinates. Its journal is the result folder and the terminal.</summary>
internal sealed class LocalRun(Job job, ResultFolder folder, Progress progress, CancellationToken interrupted)
    : IJournal
{
    private Job latest = job;
    private bool saveFailed;

    public JobRecord Record { get; private set; } = new(JobRecord.NewId(), job.Name, TimeProvider.System.GetUtcNow());

    public CancellationToken Cancelled => interrupted;

    public CancellationToken Displaced => CancellationToken.None;

    public static async Task<int> RunAsync(Job job, ResultFolder folder, int workers, Progress progress)
    {
        using var interruption = new Interruption(progress.Interrupted);
        var run = new LocalRun(job, folder, progress, interruption.Token);
        await using (var cluster = new LocalCluster())
        {
            await cluster.RunAsync(run, job.Options, workers);
        }

        return await Delivery.DeliverAsync(run.Record, run.latest, folder, progress);
    }

    public Task<Job> LoadAsync() => Task.FromResult(latest);

    public Task WriteAsync(JobRecord record, Job? checkpoint = null)
    {
        (Record, latest) = (record, checkpoint ?? latest);
        if (checkpoint is not null && !record.HasEnded)
        {
            Save(checkpoint);
        }

        progress.Show(record);
        return Task.CompletedTask;
    }

    /// <summary>A full disk may be freed before the run ends, so it goes on.</summary>
    private void Save(Job checkpoint)
    {
        try
        {
            folder.Save(checkpoint);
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
}
