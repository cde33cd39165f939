using AbemCluster.Parallel;
using AbemCluster.Solvers;

namespace AbemCluster.Patches;

/// <summary>The back end on plain threads: patches in this process.</summary>
internal sealed class LocalPatches : IPatchSet, IDisposable
{
    private readonly ThreadCommunicators communicators;
    private readonly Patch[] patches;
    private readonly Part[] parts;

    /// <param name="count">The number of patches.</param>
    /// <param name="create">Makes each patch, if it is not to be a plain one.</param>
    public LocalPatches(int count, Func<ICommunicator, Patch>? create = null)
    {
        (communicators, create) = (new(count), create ?? (communicator => new(communicator)));
        patches = [.. Enumerable.Range(0, count).Select(rank => create(communicators[rank]))];
        parts = [.. Enumerable.Range(0, count).Select(rank => new Part(rank, count))];
    }

    public Task<PatchAnswer[]> RunAsync(
        Func<Part, int, PatchRequest> requestOf,
        Action<IterationReport>? onIteration,
        CancellationToken cancellation
    )
    {
        communicators.Clear();
        PatchRequest[] requests = [.. parts.Select(requestOf)];
        return FailTogether.RunAsync(
            patches.Length,
            (rank, stop) => patches[rank].ServeAsync(requests[rank], parts, onIteration, stop),
            cancellation
        );
    }

    public void Dispose() => Array.ForEach(patches, patch => patch.Dispose());
}
