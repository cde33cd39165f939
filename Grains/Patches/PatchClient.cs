using AbemCluster.Grains.Silos;
using AbemCluster.Patches;
using AbemCluster.Solvers;
using AbemCluster.Spooling;
using AbemCluster.Storage;
using AbemCluster.Telemetry;

namespace AbemCluster.Grains.Patches;

/// <summary>
/// Carries the coordinator's requests to one patch grain and the answers back, in chunks that fit a message. It waits
/// for as long as the work takes: whether a silo is gone is for the group's heartbeat to say.
/// </summary>
/// <param name="grain">The patch.</param>
/// <param name="silos">The silo of each patch in the group.</param>
/// <param name="number">This patch's number among them.</param>
/// <param name="loss">The group's loss.</param>
/// <param name="chunkBytes">The size of a chunk.</param>
internal sealed class PatchClient(
    IPatchGrain grain,
    SiloAddress[] silos,
    int number,
    PatchGroupLoss loss,
    int chunkBytes
)
{
    /// <summary>The patch is on another silo than the coordinator.</summary>
    public bool IsRemote { get; init; }

    /// <summary>What the patch sent to other patches for the last request.</summary>
    public Traffic Traffic { get; private set; }

    private SiloAddress Silo => silos[number];

    /// <exception cref="PatchesLostException">This patch or another of its group is lost.</exception>
    /// <exception cref="SolverException">The numerics failed.</exception>
    /// <exception cref="OutOfMemoryException">The memory ran out, here or there.</exception>
    public async Task<PatchAnswer> AskAsync(
        long request,
        Parcel parcel,
        Action<IterationReport>? onIteration,
        CancellationToken cancellation
    )
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, loss.Token);
        var (answer, spool, count, seen) = (new List<Parcel>(), new Spool(), 1, 0);
        try
        {
            foreach (var (index, bytes) in parcel.Pieces(chunkBytes).Index())
            {
                await CallAsync(
                    () => grain.PutAsync(new(request, index, parcel.PieceCount(chunkBytes), bytes)),
                    bytes.Length
                );
            }

            while (answer.Count < count)
            {
                await CallAsync(() => grain.TakeAsync(request, answer.Count, seen), sent: 0);
            }

            return new ParcelReader(Parcel.Join(answer)).Answer();
        }
        catch (Exception error) when (error is not (SolverException or OutOfMemoryException))
        {
            cancellation.ThrowIfCancellationRequested();
            throw loss.Declare(Silo, Calls.IsOfTransport(error) ? "Calls to a patch keep failing." : error.Message);
        }

        async Task CallAsync(Func<Task<PatchReply>> call, int sent)
        {
            var reply = await Calls.RepeatAsync(call, either.Token);
            ThrowIfFailed(reply);
            var news = new ParcelReader(new([reply.Iterations]));
            foreach (var report in reply.Iterations.IsEmpty ? [] : news.Each(news.Iteration))
            {
                onIteration?.Invoke(report);
                seen++;
            }

            if (reply.Answer is { } chunk)
            {
                // A patch on this silo has its answer in memory anyway.
                answer.Add(IsRemote ? spool.Add(chunk.Bytes) : new([chunk.Bytes]));
                (count, Traffic) = (chunk.Count, reply.Traffic);
            }

            if (IsRemote)
            {
                Instruments.CountBytes(sent, reply.Iterations.Length + (reply.Answer?.Bytes.Length ?? 0));
            }
        }
    }

    private void ThrowIfFailed(PatchReply reply)
    {
        switch (reply.Kind)
        {
            case ReplyKind.Unsolvable:
                throw new SolverException(reply.Error);
            case ReplyKind.OutOfMemory:
                throw new InsufficientMemoryException(
                    $"The memory ran out{(IsRemote ? $" on silo {SiloSurvey.Name(Silo)}" : "")}."
                );
            case ReplyKind.Broken:
                throw loss.Declare(Silo, reply.Error);
            case ReplyKind.CutOff:
                // The coordinator's own silo comes first, and so is never the one to go.
                throw loss.DeclareCutOff(silos[Math.Max(number, reply.Peer)], silos[Math.Min(number, reply.Peer)]);
        }
    }
}
