using System.Diagnostics;
using AbemCluster.CommandLine;

namespace AbemCluster.Mpi;

/// <summary>All ranks know that a piece of work has come to nothing, and are still in step.</summary>
/// <param name="cause">What the adaptive loop is to see.</param>
internal sealed class AgreedException(Exception cause) : Exception(cause.Message, cause);

/// <summary>
/// Runs a piece of work on every rank's threads, and brings all to the same view of how it went. Ranks compare notes
/// while it lasts, so an error, a signal or a cancellation on one soon stops the others.
/// </summary>
internal sealed class Agreement(World world, Interruption interruption)
{
    private const int RoundMilliseconds = 100;

    [Flags]
    private enum News
    {
        None = 0,
        Busy = 1,
        Signalled = 2,
        Cancelled = 4,
        Failed = 8,
        OutOfMemory = 16,
    }

    /// <summary>The time so far from the start of each piece of work until every rank was through.</summary>
    public double Seconds { get; private set; }

    public static string Blame(World world, Exception error) =>
        $"Rank {world.Rank} on {Environment.MachineName} "
        + (error is OutOfMemoryException ? "ran out of memory." : $"failed. {error.Message}");

    /// <exception cref="AgreedException">On all ranks or on none.</exception>
    public T Run<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancellation = default)
    {
        long start = Stopwatch.GetTimestamp();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var (task, heard) = (StartAsync(), News.None);
        for (News news = News.Busy; news.HasFlag(News.Busy);)
        {
            bool done = Task.WaitAny([task], RoundMilliseconds, CancellationToken.None) == 0;
            heard |= news = (News)
                world.Unite(
                    (int)(
                        (done ? Outcome(task) : News.Busy)
                        | (interruption.Token.IsCancellationRequested ? News.Signalled : 0)
                        | (cancellation.IsCancellationRequested ? News.Cancelled : 0)
                    )
                );
            if (news.HasFlag(News.Signalled))
            {
                interruption.Raise();
            }

            if (news >= News.Cancelled)
            {
                stop.Cancel();
            }
        }

        Seconds += Stopwatch.GetElapsedTime(start).TotalSeconds;
        if (heard >= News.Failed)
        {
            string own = task.Exception?.InnerException is { } error ? Blame(world, error) : "";
            string message = world.AllGather(own).First(text => text.Length > 0);
            throw new AgreedException(
                heard.HasFlag(News.Failed) ? new SolverException(message) : new InsufficientMemoryException(message)
            );
        }

        return heard.HasFlag(News.Cancelled)
            ? throw new AgreedException(new OperationCanceledException(cancellation))
            : task.Result;

        async Task<T> StartAsync() => await work(stop.Token);
    }

    private static News Outcome(Task task) =>
        task.Exception?.InnerException switch
        {
            null => task.IsCanceled ? News.Cancelled : News.None,
            OutOfMemoryException => News.OutOfMemory,
            _ => News.Failed,
        };
}
