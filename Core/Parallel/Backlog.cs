using AbemCluster.Hardware;

namespace AbemCluster.Parallel;

/// <summary>Items of work in no order, which a patch does while it waits for the others.</summary>
/// <param name="count">The number of items.</param>
/// <param name="body">Takes an item and the number of the worker.</param>
/// <param name="kind">What the time counts as.</param>
/// <param name="patches">It has the clock and the cancellation.</param>
internal sealed class Backlog(int count, Action<int, int> body, Work kind, Collectives patches)
{
    private int taken;

    /// <summary>Works until a task has ended or no item is left.</summary>
    public Task WorkUntilAsync(Task task) => WorkAsync(() => task.IsCompleted);

    public Task FinishAsync() => WorkAsync(() => false);

    private async Task WorkAsync(Func<bool> stops)
    {
        if (taken < count && !stops())
        {
            using var _ = patches.Clock.In(kind);
            await WorkerPool.ForAsync(WorkerPool.Size, (_, worker) => Take(worker), patches.Cancellation);
        }

        void Take(int worker)
        {
            while (!stops() && Interlocked.Increment(ref taken) - 1 is var item && item < count)
            {
                WorkerPool.ThrowIfCancelled();
                body(item, worker);
            }
        }
    }
}
