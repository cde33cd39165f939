using AbemCluster.Adaptivity;
using AbemCluster.Jobs;
using AbemCluster.Planning;
using AbemCluster.Telemetry;

namespace AbemCluster.CommandLine;

/// <summary>Reports a job that has ended, writes its results, and returns the exit code.</summary>
internal delegate Task<int> Deliver(RunOutput output);

/// <summary>
/// The processes that a command has to itself: silos that it starts, or the ranks that it was started as.
/// </summary>
internal interface IBackEnd
{
    Machine[] Machines(SolverOptions options);

    /// <summary>Of those that can be asked while they work.</summary>
    Task<ProcessLoad[]> LoadsAsync();

    /// <summary>Takes a job from where it stands to its results, and returns the exit code.</summary>
    Task<int> RunAsync(Job job, RunOutput output);

    /// <summary>Solves jobs at once, each whole on one of the machines. It writes only their checkpoints.</summary>
    Task<Deliver[]> SolveSideBySideAsync((Job Job, RunOutput Output)[] runs);
}
