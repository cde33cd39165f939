using Orleans.GrainDirectory;

namespace AbemCluster.Grains.Silos;

/// <summary>The directory of <see cref="PinnedGrain"/>s. It stores nothing, since each key says it all.</summary>
internal sealed class KeyDirectory : IGrainDirectory
{
    public const string Name = "key";

    public Task<GrainAddress?> Lookup(GrainId grainId) =>
        Task.FromResult<GrainAddress?>(new() { GrainId = grainId, SiloAddress = PinnedGrain.SiloOf(grainId) });

    public Task<GrainAddress?> Register(GrainAddress address) => Task.FromResult<GrainAddress?>(address);

    public Task Unregister(GrainAddress address) => Task.CompletedTask;

    public Task UnregisterSilos(List<SiloAddress> siloAddresses) => Task.CompletedTask;
}
