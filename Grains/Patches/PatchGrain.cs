using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using AbemCluster.Grains.Silos;
using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Patches;
using AbemCluster.Solvers;
using AbemCluster.Spooling;
using AbemCluster.Storage;
using Microsoft.Extensions.Options;
using Orleans.Concurrency;
using Orleans.Configuration;

namespace AbemCluster.Grains.Patches;

/// <summary>Holds one <see cref="Patch"/> for as long as its epoch's lease. The work runs outside its turns.</summary>
[Reentrant]
internal sealed class PatchGrain : PinnedGrain, IPatchGrain, IDisposable
{
    private static readonly PatchReply Lost = new(ReplyKind.Broken, Error: "A patch has lost its blocks.");

    /// <summary>GMRES's iterations are reported in batches of about this long.</summary>
    private static readonly TimeSpan ReportPeriod = TimeSpan.FromSeconds(0.25);

    private readonly LeaseTable leases;
    private readonly PatchKey key;
    private readonly GrainCommunicator communicator;
    private readonly int chunkBytes;
    private readonly TimeSpan longestWait;
    private readonly List<ReadOnlyMemory<byte>> received = [];
    private Patch? patch;
    private Work work = new(0, Task.FromResult(new Parcel([])), [], new());

    public PatchGrain(
        LeaseTable leases,
        WorkOptions options,
        IOptions<SiloMessagingOptions> messaging,
        PeerStreams? streams = null
    )
    {
        (this.leases, key) = (leases, PatchKey.Of(this.GetGrainId()));
        (chunkBytes, longestWait) = (options.ChunkBytes, messaging.Value.ResponseTimeout / 4);
        communicator = new(key, GrainFactory, streams, options);
    }

    public override async Task OnActivateAsync(CancellationToken cancellationToken)
    {
        await base.OnActivateAsync(cancellationToken);
        var turns = new TaskFactory(TaskScheduler.Current);
        if (leases.Find(key.Epoch)?.Admit(() => turns.StartNew(FreeAsync).Unwrap()) == true)
        {
            patch = new(communicator);
            DelayDeactivation(Timeout.InfiniteTimeSpan);
        }
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        FreeAsync();

    public Task<PatchReply> PutAsync(MessageChunk chunk)
    {
        if (patch is not null && chunk.Request == work.Request + 1 && chunk.Index == received.Count)
        {
            received.Add(chunk.Bytes);
            if (received.Count == chunk.Count)
            {
                Start(patch, new([.. received]));
                received.Clear();
            }
        }

        return chunk.Request == work.Request + 1 && chunk.Index < received.Count
            ? Task.FromResult(new PatchReply(ReplyKind.Working))
            : TakeAsync(chunk.Request, chunk: 0, iterationsSeen: 0);
    }

    public async Task<PatchReply> TakeAsync(long request, int chunk, int iterationsSeen)
    {
        var (number, answer, iterations, _) = work;
        if (patch is null || request != number)
        {
            return Lost;
        }

        long start = Stopwatch.GetTimestamp();
        do
        {
            await EndOf(answer.WaitAsync(ReportPeriod));
        } while (
            !answer.IsCompleted && iterations.Count == iterationsSeen && Stopwatch.GetElapsedTime(start) < longestWait
        );

        var reply =
            !answer.IsCompleted ? new(ReplyKind.Working)
            : patch is null || answer.IsCanceled ? Lost
            : answer.Exception?.InnerException is { } error ? Failure(error)
            : new(
                ReplyKind.Done,
                new(request, chunk, answer.Result.PieceCount(chunkBytes), answer.Result.Piece(chunk, chunkBytes))
            );
        var news = new ParcelWriter();
        news.Each([.. iterations.Skip(iterationsSeen)], report => news.Iteration(report));
        return reply with { Iterations = news.Parcel.Piece(0, int.MaxValue), Traffic = communicator.Traffic };
    }

    public Task<bool> DeliverAsync(PeerMessage message) => Task.FromResult(communicator.Receive(message));

    public void Dispose()
    {
        work.Stop.Dispose();
        communicator.Dispose();
    }

    private static PatchReply Failure(Exception error) =>
        error switch
        {
            SolverException => new(ReplyKind.Unsolvable, Error: error.Message),
            OutOfMemoryException => new(ReplyKind.OutOfMemory),
            PeerUnreachableException cut => new(ReplyKind.CutOff, Peer: cut.Peer),
            _ => new(ReplyKind.Broken, Error: error.Message),
        };

    private static ConfiguredTaskAwaitable EndOf(Task task) =>
        task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);

    /// <summary>A request that the coordinator has given up ends first.</summary>
    private void Start(Patch target, Parcel parcel)
    {
        var (number, before, stop) = (work.Request + 1, work.Answer, new CancellationTokenSource());
        ConcurrentQueue<IterationReport> iterations = [];
        work.Stop.CancelAsync().Ignore();
        work = new(number, Task.Run(ServeAsync), iterations, stop);
        work.Answer.Ignore();

        async Task<Parcel> ServeAsync()
        {
            await EndOf(before);
            var reader = new ParcelReader(parcel);
            communicator.Begin(number, reader.Json<string[]>());
            var (parts, request) = (reader.Array<Part>(), await WorkerPool.RunAsync(reader.Request));
            var answer = await target.ServeAsync(request, parts, iterations.Enqueue, stop.Token);
            return new ParcelWriter().Answer(answer).Parcel;
        }
    }

    /// <summary>The memory goes only when no thread works in it any more.</summary>
    private async Task FreeAsync()
    {
        (var freed, patch) = (patch, null);
        if (freed is not null)
        {
            await work.Stop.CancelAsync();
            await EndOf(work.Answer);
            freed.Dispose();
            DeactivateOnIdle();
        }
    }

    /// <summary>The work on one request.</summary>
    private sealed record Work(
        long Request,
        Task<Parcel> Answer,
        ConcurrentQueue<IterationReport> Iterations,
        CancellationTokenSource Stop
    );
}
