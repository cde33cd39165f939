using Orleans.GrainDirectory;

namespace AbemCluster.Grains.Silos;

/// <summary>
/// A grain whose key begins with the address of its silo. Finding it needs no other silo, and when its silo is lost it
/// stays lost: it cannot come back empty elsewhere.
/// </summary>
[GrainDirectory(KeyDirectory.Name)]
internal abstract class PinnedGrain : Grain
{
    public static string Key(SiloAddress silo, string name = "") => $"{silo.ToParsableString()}|{name}";

    public static SiloAddress SiloOf(GrainId grain) =>
        SiloAddress.FromParsableString(grain.Key.ToString().Split('|')[0]);

    public override Task OnActivateAsync(CancellationToken cancellationToken) =>
        SiloOf(this.GetGrainId()).Equals(GrainContext.Address.SiloAddress)
            ? Task.CompletedTask
            : throw new SiloUnavailableException("Its silo has left the cluster.");
}
