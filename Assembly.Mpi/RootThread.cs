using System.Collections.Concurrent;

namespace AbemCluster.Mpi;

/// <summary>The one thread of the root that speaks MPI. The command runs on others, and hands it its calls.</summary>
internal sealed class RootThread : IDisposable
{
    private readonly BlockingCollection<Action> calls = [];

    /// <summary>Makes the calls of some work until that ends.</summary>
    public T Serve<T>(Task<T> work)
    {
        _ = work.ContinueWith(_ => calls.CompleteAdding(), TaskScheduler.Default);
        foreach (var call in calls.GetConsumingEnumerable())
        {
            call();
        }

        return work.Result;
    }

    /// <summary>If all ranks agree that the call has come to nothing, it throws their cause.</summary>
    public Task<T> CallAsync<T>(Func<T> call)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        calls.Add(() =>
        {
            try
            {
                result.SetResult(call());
            }
            catch (AgreedException agreed)
            {
                result.SetException(agreed.InnerException!);
            }
        });
        return result.Task;
    }

    public void Dispose() => calls.Dispose();
}
