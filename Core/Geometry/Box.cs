namespace AbemCluster.Geometry;

/// <summary>An axis-parallel bounding box.</summary>
internal readonly record struct Box(Point3 Low, Point3 High)
{
    public Point3 Size => High - Low;

    public double Diagonal => Size.Length;

    public int LongestAxis =>
        Size.X >= Size.Y && Size.X >= Size.Z ? 0
        : Size.Y >= Size.Z ? 1
        : 2;

    public bool Contains(Point3 point) =>
        point.X >= Low.X
        && point.Y >= Low.Y
        && point.Z >= Low.Z
        && point.X <= High.X
        && point.Y <= High.Y
        && point.Z <= High.Z;

    public static Box Around(ReadOnlySpan<Point3> points)
    {
        Point3 low = points[0],
            high = points[0];
        foreach (var point in points)
        {
            low = new(Math.Min(low.X, point.X), Math.Min(low.Y, point.Y), Math.Min(low.Z, point.Z));
            high = new(Math.Max(high.X, point.X), Math.Max(high.Y, point.Y), Math.Max(high.Z, point.Z));
        }

        return new(low, high);
    }
}
