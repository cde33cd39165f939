using AbemCluster.CommandLine;
using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Patches;
using AbemCluster.Solvers;
using AbemCluster.Storage;

namespace AbemCluster.Mpi;

/// <summary>A rank's patch. The root sends each rank its request, all serve theirs, and they answer the root.</summary>
internal sealed class RankPatch : IDisposable
{
    private const int PieceBytes = 64 << 20;

    private readonly World world;
    private readonly Agreement agreement;
    private readonly Patch patch;

    public RankPatch(World world, Interruption interruption)
    {
        var communicator = new RankCommunicator(world);
        (this.world, agreement, patch) = (world, new(world, communicator, interruption), new(communicator));
    }

    /// <summary>On the root: has all ranks serve a request, each with its part.</summary>
    /// <exception cref="AgreedException">It came to nothing.</exception>
    public PatchAnswer[] Lead(
        PatchRequest[] requests,
        Part[] parts,
        Action<IterationReport>? onIteration,
        CancellationToken cancellation
    )
    {
        world.Announce(true);
        for (int rank = 1; rank < world.Size; rank++)
        {
            world.Send(rank, new ParcelWriter(PieceBytes).Array<Part>(parts).Request(requests[rank]).Parcel);
        }

        var own = agreement.Run(stop => patch.ServeAsync(requests[0], parts, onIteration, stop), cancellation);
        return
        [
            own,
            .. Enumerable.Range(1, world.Size - 1).Select(rank => new ParcelReader(world.Receive(rank)).Answer()),
        ];
    }

    /// <summary>On the root: tells the other ranks that the job is over.</summary>
    public void Dismiss() => world.Announce(false);

    /// <summary>The life of every rank but the root.</summary>
    public void Follow()
    {
        while (world.Announce(false))
        {
            var parcel = world.Receive(World.Root);
            try
            {
                world.Send(World.Root, agreement.Run(stop => ServeAsync(new(parcel), stop)));
            }
            catch (AgreedException)
            {
                // What follows is for the root to decide.
            }
        }
    }

    public void Dispose() => patch.Dispose();

    private async Task<Parcel> ServeAsync(ParcelReader reader, CancellationToken cancellation)
    {
        var parts = reader.Array<Part>();
        var answer = await patch.ServeAsync(await WorkerPool.RunAsync(reader.Request), parts, null, cancellation);
        return new ParcelWriter(PieceBytes).Answer(answer).Parcel;
    }
}
