using System.Numerics;

namespace AbemCluster.Summation.Multipole;

/// <summary>Some rows of one level's patterns: those of some boxes on some pairs of rings.</summary>
/// <param name="Boxes">The boxes' numbers on their level, in increasing order.</param>
/// <param name="Pairs">The pairs.</param>
internal sealed record PatternRows(int[] Boxes, Range Pairs)
{
    public PatternRows(Range boxes, Range pairs)
        : this(boxes.Indices(), pairs) { }

    public bool IsEmpty => Boxes.Length == 0 || Pairs.Length == 0;
}

/// <summary>
/// The room in which a patch keeps a level's patterns on some pairs of rings. Incoming patterns take the place of the
/// outgoing ones. Each box has a slot, which is its place in the list.
/// </summary>
/// <param name="Grid">The directions.</param>
/// <param name="Pairs">The pairs.</param>
/// <param name="Sources">The boxes with an outgoing pattern here, in increasing order.</param>
/// <param name="Targets">Those with an incoming one.</param>
/// <param name="SparePairs">The room for more pairs that translating in place needs.</param>
internal sealed record PatternStore(SphereGrid Grid, Range Pairs, int[] Sources, int[] Targets, int SparePairs)
{
    public int Slots => Math.Max(Sources.Length, Targets.Length);

    public long Values => 2L * (Pairs.Length + SparePairs) * Slots * Grid.RowLength;

    public int SlotOf(int box, bool incoming) => Array.BinarySearch(incoming ? Targets : Sources, box);

    /// <summary>The patterns, given room for the <see cref="Values"/>.</summary>
    public unsafe Patterns<T> In<T>(nint room, bool incoming)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new Patterns<T>((T*)room, Grid, Slots).After((incoming ? 0 : SparePairs) - Pairs.Start.Value);
}
