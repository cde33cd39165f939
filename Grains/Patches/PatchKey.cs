using System.Globalization;
using AbemCluster.Grains.Silos;

namespace AbemCluster.Grains.Patches;

/// <summary>
/// All that defines a patch grain. One of another epoch is another grain, so a stale one is never asked.
/// </summary>
internal sealed record PatchKey(SiloAddress Silo, Guid Epoch, int Number)
{
    public static PatchKey Of(GrainId grain)
    {
        string[] fields = grain.Key.ToString().Split('|');
        return new(
            PinnedGrain.SiloOf(grain),
            Guid.Parse(fields[1]),
            int.Parse(fields[2], CultureInfo.InvariantCulture)
        );
    }

    public override string ToString() => PinnedGrain.Key(Silo, $"{Epoch:N}|{Number}");
}
