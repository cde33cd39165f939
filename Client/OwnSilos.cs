using AbemCluster.Adaptivity;
using AbemCluster.CommandLine;
using AbemCluster.Grains.Hosting;
using AbemCluster.Grains.Jobs;
using AbemCluster.Jobs;
using AbemCluster.Monitoring;
using AbemCluster.Planning;
using AbemCluster.Telemetry;

namespace AbemCluster.Client;

/// <summary>A silo in this process that coordinates, and so many worker processes that it starts.</summary>
internal sealed class OwnSilos(int workers, Progress progress) : IBackEnd, IAsyncDisposable
{
    private readonly LocalCluster cluster = new();
    private readonly Export export = new("abem");
    private Interruption? interruption;

    public Task<ProcessLoad[]> LoadsAsync() => cluster.LoadsAsync();

    public Machine[] Machines(SolverOptions options) => LocalCluster.Machines(options, workers);

    public async Task<int> RunAsync(Job job, RunOutput output)
    {
        interruption ??= new(progress.Interrupted);
        var journal = new Journal(job, output, progress, interruption.Token);
        using (progress.Follow(() => RunWatch.Find(journal.Record.Id)?.Activity))
        {
            await cluster.RunAsync(journal, job.Options, workers, export.Logs);
        }

        return await DeliverAsync(journal, output);
    }

    public async Task<Deliver[]> SolveSideBySideAsync((Job Job, RunOutput Output)[] runs)
    {
        interruption ??= new(progress.Interrupted);
        Journal[] journals =
        [
            .. runs.Select(
                (run, lane) => new Journal(run.Job.InLane(lane), run.Output, new(TextWriter.Null), interruption.Token)
            ),
        ];
        await Task.WhenAll(
            journals.Select(journal => cluster.RunAsync(journal, runs[0].Job.Options, workers, export.Logs))
        );
        return Array.ConvertAll<Journal, Deliver>(journals, journal => output => DeliverAsync(journal, output));
    }

    public async ValueTask DisposeAsync()
    {
        await cluster.DisposeAsync();
        export.Dispose();
        interruption?.Dispose();
    }

    private async Task<int> DeliverAsync(Journal journal, RunOutput output)
    {
        progress.Show(journal.Record);
        return await Delivery.DeliverAsync(journal.Record, await journal.LoadAsync(), output);
    }

    /// <summary>The result folder and the terminal.</summary>
    private sealed class Journal(Job job, RunOutput output, Progress progress, CancellationToken interrupted) : IJournal
    {
        private Job latest = job;

        public JobRecord Record { get; private set; } =
            new(JobRecord.NewId(), job.Title, TimeProvider.System.GetUtcNow());

        public CancellationToken Cancelled => interrupted;

        public CancellationToken Displaced => CancellationToken.None;

        public Task<Job> LoadAsync() => Task.FromResult(latest);

        public Task WriteAsync(JobRecord record, Job? checkpoint = null)
        {
            (Record, latest) = (record, checkpoint ?? latest);
            if (checkpoint is not null && !record.HasEnded)
            {
                output.Save(checkpoint);
            }

            progress.Show(record);
            return Task.CompletedTask;
        }

        public Task SaveAsync(SavedIterate iterate)
        {
            Record = Record with { Setbacks = 0 };
            output.Save(iterate);
            return Task.CompletedTask;
        }
    }
}
