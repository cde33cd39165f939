using AbemCluster.Grains.Messages;
using Orleans.Concurrency;

namespace AbemCluster.Grains;

/// <summary>One job; the key is its id. It answers while it works.</summary>
internal interface ICoordinatorGrain : IGrainWithGuidKey
{
    [ResponseTimeout(Timeouts.Unhurried)]
    Task StartAsync(JobMessage job);

    /// <summary>
    /// Returns when there is a level past the first <paramref name="seen"/>, at the job's end, or after a few seconds.
    /// </summary>
    [AlwaysInterleave]
    [ResponseTimeout(Timeouts.Unhurried)]
    Task<JobProgress> WatchAsync(int seen);

    /// <summary>Ends the job with its last finished level.</summary>
    [ResponseTimeout(Timeouts.Unhurried)]
    Task InterruptAsync();

    /// <summary>Hands over the outcome of a job that has ended, and forgets the job.</summary>
    [ResponseTimeout(Timeouts.Unhurried)]
    Task<JobOutcome> CollectAsync();
}
