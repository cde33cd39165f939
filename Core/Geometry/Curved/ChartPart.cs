using System.Runtime.InteropServices;

namespace AbemCluster.Geometry;

/// <summary>
/// Where an element lies in the <see cref="Atlas"/>: its chart, and its corners in that chart's barycentric
/// coordinates. A segment's third corner repeats its first. Checkpoints store it as it lies in memory.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct ChartPart(long Chart, Point3 A, Point3 B, Point3 C)
{
    public Point3 this[int corner] =>
        corner == 0 ? A
        : corner == 1 ? B
        : C;

    public static ChartPart Whole(int chart, int dimension) =>
        new(chart, Point3.Axis(0), Point3.Axis(1), Point3.Axis(dimension == 2 ? 2 : 0));

    /// <summary>With its first two corners exchanged, which turns the normal and keeps the refinement edge.</summary>
    public ChartPart Reversed(int dimension) => new(Chart, B, A, dimension == 2 ? C : B);

    /// <summary>From the element's barycentric coordinates to the chart's.</summary>
    public Point3 At(Point3 node) => A + (node.Y * (B - A)) + (node.Z * (C - A));

    /// <summary>The part whose corners have these barycentric coordinates in this one.</summary>
    public ChartPart Within(Point3 a, Point3 b, Point3 c) => new(Chart, At(a), At(b), At(c));
}
