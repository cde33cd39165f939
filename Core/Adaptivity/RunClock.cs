using System.Diagnostics;

namespace AbemCluster.Adaptivity;

/// <summary>The time that a run works, against its limit. Waiting for machines does not count.</summary>
internal sealed class RunClock : IDisposable
{
    private readonly Stopwatch watch = new();
    private readonly CancellationTokenSource timer = new();
    private readonly TimeSpan? limit;
    private readonly TimeSpan before;
    private TimeSpan lapStart;

    public RunClock(TimeSpan? limit, TimeSpan spentBefore)
    {
        (this.limit, before) = (limit, spentBefore);
        Start();
    }

    public CancellationToken TimeIsUp => timer.Token;

    public TimeSpan Spent => before + watch.Elapsed;

    /// <summary>The time since the last call.</summary>
    public TimeSpan Lap()
    {
        var start = lapStart;
        lapStart = watch.Elapsed;
        return lapStart - start;
    }

    public async Task StopForAsync(Task waiting)
    {
        watch.Stop();
        timer.CancelAfter(Timeout.Infinite);
        await waiting;
        Start();
    }

    public async Task<T> StopForAsync<T>(Task<T> waiting)
    {
        await StopForAsync((Task)waiting);
        return await waiting;
    }

    public void Dispose() => timer.Dispose();

    private void Start()
    {
        watch.Start();
        if (limit - Spent is { } left)
        {
            timer.CancelAfter(left > TimeSpan.Zero ? left : TimeSpan.Zero);
        }
    }
}
