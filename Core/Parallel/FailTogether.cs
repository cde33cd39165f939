using System.Runtime.ExceptionServices;

namespace AbemCluster.Parallel;

/// <summary>Runs work on all patches. If one fails, the others are stopped, since they would wait for it.</summary>
internal static class FailTogether
{
    /// <summary>Ends when all the work has ended, and then throws the first error if there was one.</summary>
    public static async Task<T[]> RunAsync<T>(
        int patches,
        Func<int, CancellationToken, Task<T>> work,
        CancellationToken cancellation
    )
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var results = new T[patches];
        Exception? first = null;

        // The first patch may be in this process. Requests to the others should leave before its cores get busy.
        await Task.WhenAll(Enumerable.Range(0, patches).Reverse().Select(RunOneAsync));
        if (first is not null)
        {
            ExceptionDispatchInfo.Throw(first);
        }

        return results;

        async Task RunOneAsync(int patch)
        {
            try
            {
                results[patch] = await work(patch, stop.Token);
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref first, error, null);
                await stop.CancelAsync();
            }
        }
    }
}
