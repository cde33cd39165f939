using AbemCluster.Adaptivity;
using AbemCluster.Jobs;

namespace AbemCluster.Grains.Jobs;

/// <summary>Where a coordinator keeps one job: in Redis, or with the command that runs it.</summary>
internal interface IJournal
{
    /// <summary>As last written.</summary>
    JobRecord Record { get; }

    /// <summary>The user wants the job to end with its last finished level.</summary>
    CancellationToken Cancelled { get; }

    /// <summary>Another coordinator has the job, and nothing more can be written.</summary>
    CancellationToken Displaced { get; }

    /// <summary>Whether a job's result is to hold its fields. Otherwise whoever reads it evaluates them.</summary>
    bool KeepsFields(Job job) => true;

    /// <summary>The job at its newest whole checkpoint, with any iterate.</summary>
    Task<Job> LoadAsync();

    /// <summary>Writes the record, and a checkpoint if one is given, both or neither.</summary>
    /// <exception cref="OperationCanceledException">The job was cancelled while there was no room for it.</exception>
    Task WriteAsync(JobRecord record, Job? checkpoint = null);

    /// <summary>Keeps an iterate until the next checkpoint, if there is room for it.</summary>
    Task SaveAsync(SavedIterate iterate);
}
