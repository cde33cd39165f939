namespace AbemCluster.Summation.Multipole;

/// <summary>
/// What one patch does on one level of the tree. It computes the outgoing patterns of a run of source boxes, and gets
/// those of some more from other patches. Each of these has a slot, its own boxes first.
/// </summary>
/// <param name="Grid">The directions.</param>
/// <param name="Side">The side of a box.</param>
/// <param name="Lists">The interactions of this patch's targets, with sources named by their slots.</param>
/// <param name="Own">The sources whose patterns it computes.</param>
/// <param name="Foreign">The other sources that it needs, in increasing order.</param>
internal sealed record MultipoleLevel(SphereGrid Grid, double Side, InteractionLists Lists, Range Own, int[] Foreign)
{
    /// <summary>The rings are translated in so many groups, and the patterns need room for one group more.</summary>
    private const int Groups = 6;

    /// <summary>The slots that go to each other patch.</summary>
    public (int Rank, int[] Slots)[] Sends { get; init; } = [];

    /// <summary>The slots that come from each other patch.</summary>
    public (int Rank, int[] Slots)[] Receives { get; init; } = [];

    /// <summary>Incoming patterns take the place of the outgoing ones, with a slot for each target.</summary>
    public int Slots => Math.Max(Own.Length + Foreign.Length, Lists.Targets);

    public int PairsPerGroup => ((Grid.Rings / 2) + Groups - 1) / Groups;

    public long PatternValues => (long)(Grid.Rings + (2 * PairsPerGroup)) * Slots * Grid.RowLength;

    /// <param name="keepsTables">Whether the tables of all rings are kept, and not only those of one group.</param>
    public long TableValues(bool keepsTables) =>
        (long)(keepsTables ? Grid.Rings : 2 * PairsPerGroup) * Lists.Offsets.Length * Grid.RowLength;

    public int SlotOf(int source) =>
        source >= Own.Start.Value && source < Own.End.Value
            ? source - Own.Start.Value
            : Own.Length + Array.BinarySearch(Foreign, source);
}
