using AbemCluster.Hardware;
using AbemCluster.Spaces;

namespace AbemCluster.Compression;

/// <summary>
/// Cuts the unknowns, which are in spatial order, into runs of equal size. The cut depends on the space alone, so each
/// block is the same whichever patch makes it.
/// </summary>
internal readonly record struct Clusters(int Unknowns, int Size)
{
    /// <summary>Small systems get small clusters, so that every core has some.</summary>
    private const int FewestWanted = 6;

    public int Count => (Unknowns + Size - 1) / Size;

    public static Clusters Of(Space space) => Of(space.Count, space.BlockSize);

    public static Clusters Of(int unknowns, int largest) =>
        new(unknowns, Math.Clamp(1 << int.Log2(unknowns / FewestWanted), Lanes.Packet, largest));

    public int Start(int cluster) => Math.Min(cluster * Size, Unknowns);

    public int Length(int cluster) => Start(cluster + 1) - Start(cluster);
}
