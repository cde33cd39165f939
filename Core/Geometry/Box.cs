using System.Runtime.CompilerServices;

namespace AbemCluster.Geometry;

/// <summary>An axis-parallel bounding box.</summary>
internal readonly record struct Box(Point3 Low, Point3 High)
{
    /// <summary>The union of no boxes.</summary>
    public static Box Empty =>
        new(double.PositiveInfinity * new Point3(1, 1, 1), double.NegativeInfinity * new Point3(1, 1, 1));

    public Point3 Size => High - Low;

    public Point3 Centre => 0.5 * (Low + High);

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

    public static Box Around(params ReadOnlySpan<Point3> points)
    {
        Point3 low = points[0],
            high = points[0];
        foreach (var point in points)
        {
            (low, high) = (Min(low, point), Max(high, point));
        }

        return new(low, high);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Box Around(in Point3 a, in Point3 b, in Point3 c) => new(Min(a, Min(b, c)), Max(a, Max(b, c)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Box Widened(double margin) =>
        new(Low - new Point3(margin, margin, margin), High + new Point3(margin, margin, margin));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Box Union(in Box other) => new(Min(Low, other.Low), Max(High, other.High));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SquaredDistanceTo(in Point3 point)
    {
        Point3 gap = Max(Max(Low - point, point - High), default);
        return gap.Dot(gap);
    }

    public double DistanceTo(in Box other) => Max(Max(Low - other.High, other.Low - High), default).Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Point3 Min(in Point3 a, in Point3 b) =>
        new(double.MinNative(a.X, b.X), double.MinNative(a.Y, b.Y), double.MinNative(a.Z, b.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Point3 Max(in Point3 a, in Point3 b) =>
        new(double.MaxNative(a.X, b.X), double.MaxNative(a.Y, b.Y), double.MaxNative(a.Z, b.Z));
}
