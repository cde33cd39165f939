using AbemCluster.Hardware;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// The stencils across the rings, between the directions of children and of their parents. They are local, so a band of
/// one level's rings needs only a band of the other's.
/// </summary>
internal sealed class PolarStencils
{
    /// <summary>The rows of so many rings stay in the second-level cache.</summary>
    private const int BandRings = 48;

    /// <summary>For each of the parent's rings, the first of the child's that it is made of.</summary>
    private readonly int[] firsts;

    public PolarStencils(SphereGrid child, SphereGrid parent, int width)
    {
        (Child, Parent, Width) = (child, parent, width);
        firsts =
        [
            .. Enumerable.Range(0, parent.Rings).Select(ring => child.FirstRingAround(parent.Angle(ring), width)),
        ];
    }

    public SphereGrid Child { get; }

    public SphereGrid Parent { get; }

    public int Width { get; }

    /// <summary>The rings of some pairs, in runs of at least <see cref="BandRings"/> where there are so many.</summary>
    public static Range[] Bands(SphereGrid grid, Range pairs)
    {
        var (first, end) = (pairs.Start.Value, pairs.End.Value);
        Range[] runs =
            pairs.Length == 0 ? []
            : 2 * end == grid.Rings ? [first..(grid.Rings - first)]
            : [pairs, (grid.Rings - end)..(grid.Rings - first)];
        return
        [
            .. runs.SelectMany(run => run.Pieces(Lanes.RoundUp(run.Length / Math.Max(1, run.Length / BandRings), 2))),
        ];
    }

    /// <summary>The child's rings that a band of the parent's is made of. They may lie past a pole.</summary>
    public (int First, int End) Under(Range band) => (firsts[band.Start.Value], firsts[band.End.Value - 1] + Width);

    /// <summary>The parent's rings that are made of some of the child's.</summary>
    public Range Above((int First, int End) rings) =>
        Indexing.CountUpTo<int>(firsts, rings.First - Width)..Indexing.CountUpTo<int>(firsts, rings.End - 1);

    /// <summary>A band of the child's rings, and if it is near a pole all rings up to the last one past that.</summary>
    public (int First, int End) Extended(Range band) =>
        (
            band.Start.Value < Width / 2 ? -Width / 2 : band.Start.Value,
            band.End.Value > Child.Rings - (Width / 2) ? Child.Rings + (Width / 2) : band.End.Value
        );

    /// <summary>The child's pairs that the way up to some of the parent's reads.</summary>
    public Range PairsUnder(Range pairs) =>
        PairsOf(
            Child,
            Bands(Parent, pairs).Select(Under).Select(run => Math.Max(0, run.First)..Math.Min(Child.Rings, run.End))
        );

    /// <summary>The parent's pairs that the way down to some of the child's reads.</summary>
    public Range PairsAbove(Range pairs) => PairsOf(Parent, Bands(Child, pairs).Select(Extended).Select(Above));

    private static Range PairsOf(SphereGrid grid, IEnumerable<Range> bands)
    {
        int[] pairs = [.. bands.SelectMany(band => band.Indices()).Select(ring => Math.Min(ring, grid.Mirrored(ring)))];
        return pairs is [] ? 0..0 : pairs.Min()..(pairs.Max() + 1);
    }
}
