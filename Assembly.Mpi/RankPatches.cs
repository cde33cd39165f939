using System.Collections.Concurrent;
using AbemCluster.Parallel;
using AbemCluster.Patches;
using AbemCluster.Solvers;

namespace AbemCluster.Mpi;

/// <summary>The back end on ranks, as the root sees it. Requests go to the one thread that speaks MPI.</summary>
/// <param name="own">The root's patch.</param>
/// <param name="resources">The ranks.</param>
internal sealed class RankPatches(RankPatch own, RankResources resources) : IPatchSet, IDisposable
{
    private readonly BlockingCollection<Action> calls = [];

    /// <summary>Each rank's part of the next request.</summary>
    public Part[] Parts { get; set; } = resources.Parts;

    public string HostOf(int patch) => resources.NameOf(patch);

    /// <summary>Makes the calls of some work until that ends, and then dismisses the other ranks.</summary>
    public T Lead<T>(Task<T> work)
    {
        _ = work.ContinueWith(_ => calls.CompleteAdding(), TaskScheduler.Default);
        foreach (var call in calls.GetConsumingEnumerable())
        {
            call();
        }

        own.Dismiss();
        return work.Result;
    }

    public Task<PatchAnswer[]> RunAsync(
        Func<Part, PatchRequest> requestOf,
        Action<IterationReport>? onIteration,
        CancellationToken cancellation
    )
    {
        var answers = new TaskCompletionSource<PatchAnswer[]>(TaskCreationOptions.RunContinuationsAsynchronously);
        PatchRequest[] requests = [.. Parts.Select(requestOf)];
        calls.Add(Call, CancellationToken.None);
        return answers.Task;

        void Call()
        {
            try
            {
                answers.SetResult(own.Lead(requests, Parts, onIteration, cancellation));
            }
            catch (AgreedException agreed)
            {
                answers.SetException(agreed.InnerException!);
            }
        }
    }

    public void Dispose() => calls.Dispose();
}
