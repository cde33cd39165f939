namespace AbemCluster.Summation.Multipole;

/// <summary>The least and the largest of each coordinate, over some boxes.</summary>
internal readonly record struct BoxRange(BoxIndex Low, BoxIndex High)
{
    public static BoxRange Of(ReadOnlySpan<BoxIndex> boxes)
    {
        var (low, high) = (boxes[0], boxes[0]);
        foreach (var box in boxes)
        {
            low = new(Math.Min(low.X, box.X), Math.Min(low.Y, box.Y), Math.Min(low.Z, box.Z));
            high = Max(high, box);
        }

        return new(low, high);
    }

    public BoxRange Ancestors(int levels) => new(Low.Ancestor(levels), High.Ancestor(levels));

    /// <summary>Along each axis, the most steps from a box of this range to one of the other.</summary>
    public BoxIndex Reach(BoxRange other) => Max(High - other.Low, other.High - Low);

    /// <summary>The fewest <see cref="BoxIndex.StepsTo"/> from a box of this range to one of the other.</summary>
    public int StepsTo(BoxRange other) => Max(Max(Low - other.High, other.Low - High), default).StepsTo(default);

    private static BoxIndex Max(BoxIndex a, BoxIndex b) =>
        new(Math.Max(a.X, b.X), Math.Max(a.Y, b.Y), Math.Max(a.Z, b.Z));
}
