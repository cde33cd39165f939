namespace AbemCluster.Summation.Multipole;

/// <summary>
/// What one patch does on one level of the tree. The level is divided twice: for the interpolation on the way up and
/// down, and for the translation between those. Patterns are sent wherever a patch needs rows that another computes.
/// </summary>
internal sealed class MultipoleLevel
{
    /// <summary>The rings are translated in so many groups, and the patterns need room for one group more.</summary>
    private const int Groups = 6;

    /// <summary>The directions.</summary>
    public required SphereGrid Grid { get; init; }

    /// <summary>The side of a box.</summary>
    public required double Side { get; init; }

    /// <summary>The stencils between this level and the one above; none on the top level.</summary>
    public required PolarStencils? Stencils { get; init; }

    /// <summary>The sources whose outgoing patterns this patch computes.</summary>
    public required Range Sources { get; init; }

    /// <summary>The targets whose incoming patterns it completes, and hands down.</summary>
    public required Range Targets { get; init; }

    /// <summary>The pairs of rings on which it does those two.</summary>
    public required Range Pairs { get; init; }

    /// <summary>The targets that it translates to.</summary>
    public required PatternRows Translated { get; init; }

    /// <summary>Their interactions, with the sources named by their slots.</summary>
    public required InteractionLists Lists { get; init; }

    public required PatternStore[] Stores { get; init; }

    /// <summary>The way of the outgoing patterns, to be translated and to be added to their parents'.</summary>
    public PatternRoute? Outward { get; set; }

    /// <summary>The way of the translated patterns, if the level's two divisions differ.</summary>
    public PatternRoute? Back { get; set; }

    /// <summary>The way of the incoming patterns to their children, if another patch may have those.</summary>
    public PatternRoute? Downward { get; set; }

    public static int PairsPerGroup(int pairs) => (pairs + Groups - 1) / Groups;

    /// <param name="keepsTables">Whether the tables of all rings are kept, and not only those of one group.</param>
    public long TableValues(bool keepsTables) =>
        2L
        * (keepsTables ? Translated.Pairs.Length : PairsPerGroup(Translated.Pairs.Length))
        * Lists.Offsets.Length
        * Grid.RowLength;
}
