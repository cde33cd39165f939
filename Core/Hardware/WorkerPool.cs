using System.Collections.Concurrent;

namespace AbemCluster.Hardware;

/// <summary>
/// One thread per core, shared by all patches of a process. Long work on the .NET thread pool would delay grain
/// calls and liveness probes by seconds; on these threads it does not.
/// </summary>
internal static class WorkerPool
{
    /// <summary>Each entry takes the number of its worker.</summary>
    private static readonly Lazy<BlockingCollection<Action<int>>> Queue = new(Start);

    private static readonly WorkerContext Context = new();

    [ThreadStatic]
    private static CancellationToken running;

    /// <summary>A process that shares its cores sets this, before any work.</summary>
    public static int Size
    {
        get;
        set => field = Queue.IsValueCreated ? throw new InvalidOperationException("The workers have started.") : value;
    } = Environment.ProcessorCount;

    /// <summary>
    /// Calls body(item, worker) for each item below <paramref name="count"/>; worker is below <see cref="Size"/>.
    /// </summary>
    public static Task ForAsync(int count, Action<int, int> body, CancellationToken cancellation = default)
    {
        var loop = new Loop(count, body, cancellation);
        for (int share = 0; share < loop.Shares; share++)
        {
            Queue.Value.Add(loop.Work, CancellationToken.None);
        }

        return loop.Completion;
    }

    /// <summary>The same loop, for a body that needs scratch space: each worker creates its own on first use.</summary>
    public static Task ForAsync<TScratch>(
        int count,
        Func<TScratch> createScratch,
        Action<int, TScratch> body,
        CancellationToken cancellation
    )
        where TScratch : class
    {
        var scratch = new TScratch?[Size];
        return ForAsync(count, (item, worker) => body(item, scratch[worker] ??= createScratch()), cancellation);
    }

    /// <summary>The same loop for many short items, which each worker takes a run at a time.</summary>
    public static Task ForBatchesAsync(int count, Action<int, int> body, CancellationToken cancellation)
    {
        int length = Math.Clamp(count / (16 * Size), 1, 64);
        return ForAsync(
            (count + length - 1) / length,
            (batch, worker) =>
            {
                for (int item = batch * length, end = Math.Min(count, item + length); item < end; item++)
                {
                    body(item, worker);
                }
            },
            cancellation
        );
    }

    /// <summary>Scratch space for each worker.</summary>
    public static TScratch[] OneEach<TScratch>(Func<TScratch> create) =>
        [.. Enumerable.Range(0, Size).Select(_ => create())];

    /// <summary>Lets a long item notice that the loop it belongs to was cancelled.</summary>
    public static void ThrowIfCancelled() => running.ThrowIfCancellationRequested();

    public static async Task<TResult> RunAsync<TResult>(Func<TResult> work)
    {
        var result = new TResult[1];
        await ForAsync(1, (_, _) => result[0] = work());
        return result[0];
    }

    /// <summary>
    /// Runs a sequence of loops, and the code between them, on the workers. The worker that ends one loop then starts
    /// the next, which saves two changes of thread each time. The work must never block.
    /// </summary>
    public static Task<TResult> StayOnWorkersAsync<TResult>(Func<Task<TResult>> work)
    {
        return Under(Context, YieldAndWork);

        async Task<TResult> YieldAndWork()
        {
            await Task.Yield();
            return await work();
        }
    }

    /// <summary>From within such a sequence, starts work that has to go on while all workers are busy.</summary>
    public static Task BesideWorkersAsync(Func<Task> work) => Under(null, work);

    private static TTask Under<TTask>(SynchronizationContext? context, Func<TTask> start)
    {
        var before = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(context);
        try
        {
            return start();
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(before);
        }
    }

    private static BlockingCollection<Action<int>> Start()
    {
        BlockingCollection<Action<int>> queue = [];
        for (int index = 0; index < Size; index++)
        {
            int worker = index;
            new Thread(() => Serve(queue, worker))
            {
                IsBackground = true,
                Name = $"abem worker {worker}",
            }.UnsafeStart();
        }

        return queue;
    }

    private static void Serve(BlockingCollection<Action<int>> queue, int worker)
    {
        SynchronizationContext.SetSynchronizationContext(Context);
        while (true)
        {
            queue.Take()(worker);
        }
    }

    /// <summary>Code that awaits a loop from any other context goes on there, and not on the worker.</summary>
    private sealed class WorkerContext : SynchronizationContext
    {
        public override void Post(SendOrPostCallback d, object? state) => Queue.Value.Add(_ => d(state));
    }

    private sealed class Loop
    {
        private readonly TaskCompletionSource done = new();
        private readonly int count;
        private readonly Action<int, int> body;
        private readonly CancellationToken cancellation;
        private int taken;
        private int sharesLeft;
        private Exception? failure;

        public Loop(int count, Action<int, int> body, CancellationToken cancellation)
        {
            (this.count, this.body, this.cancellation) = (count, body, cancellation);
            sharesLeft = Shares;
        }

        public int Shares => Math.Clamp(count, 1, Size);

        /// <summary>
        /// Ends only when no worker is in the body any more, so that the caller may then free its memory.
        /// </summary>
        public Task Completion => done.Task;

        public void Work(int worker)
        {
            try
            {
                running = cancellation;
                int item;
                while (Volatile.Read(ref failure) is null && (item = Interlocked.Increment(ref taken) - 1) < count)
                {
                    ThrowIfCancelled();
                    body(item, worker);
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, error, null);
            }

            running = default;
            if (Interlocked.Decrement(ref sharesLeft) > 0)
            {
                return;
            }

            if (failure is null)
            {
                done.SetResult();
            }
            else
            {
                done.SetException(failure);
            }
        }
    }
}
