using AbemCluster.Hardware;

namespace AbemCluster.Spaces;

/// <summary>
/// The cut of the unknowns for a dense matrix. It depends on the space alone.
/// </summary>
internal static class EqualRuns
{
    /// <summary>Small systems get short runs, so that every core has some.</summary>
    private const int FewestWanted = 6;

    public static Range[] Of(Basis space) =>
        [
            .. (0..space.Count).Pieces(
                Math.Clamp(1 << int.Log2(space.Count / FewestWanted), Lanes.Packet, space.BlockSize)
            ),
        ];
}
