using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Patches;
using AbemCluster.Solvers;
using AbemCluster.Spooling;
using AbemCluster.Storage;

namespace AbemCluster.Mpi;

/// <summary>A rank's patch. The root sends each rank its request, all serve theirs, and they answer the root.</summary>
internal sealed class RankPatch(World world, Agreement agreement, RankCommunicator communicator) : IDisposable
{
    private readonly Patch patch = new(communicator);

    /// <summary>On the root: has all ranks serve a request, each with its part.</summary>
    /// <exception cref="AgreedException">It came to nothing.</exception>
    public PatchAnswer[] Lead(
        PatchRequest[] requests,
        Part[] parts,
        Action<IterationReport>? onIteration,
        CancellationToken cancellation
    )
    {
        world.Announce(Order.Serve);
        for (int rank = 1; rank < world.Size; rank++)
        {
            world.Send(rank, new ParcelWriter().Array<Part>(parts).Request(requests[rank]).Parcel);
        }

        var own = agreement.Run(stop => patch.ServeAsync(requests[0], parts, onIteration, stop), cancellation);
        return
        [
            own,
            .. Enumerable.Range(1, world.Size - 1).Select(rank => new ParcelReader(world.Receive(rank)).Answer()),
        ];
    }

    /// <summary>On every other rank, once the root has announced a request.</summary>
    public void Follow()
    {
        var parcel = world.Receive(World.Root);
        world.Send(World.Root, agreement.Run(stop => ServeAsync(new(parcel), stop)));
    }

    public void Dispose() => patch.Dispose();

    private async Task<Parcel> ServeAsync(ParcelReader reader, CancellationToken cancellation)
    {
        var parts = reader.Array<Part>();
        var answer = await patch.ServeAsync(await WorkerPool.RunAsync(reader.Request), parts, null, cancellation);
        return new ParcelWriter().Answer(answer).Parcel;
    }
}
