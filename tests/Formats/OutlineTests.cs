using AbemCluster.Formats.Pages;
using AbemCluster.Geometry;
using AbemCluster.Tests.Support.Known;

namespace AbemCluster.Tests.Formats;

public sealed class OutlineTests
{
    [Theory]
    [InlineData(0, 0.3, 1)]
    [InlineData(0, 1, 1)]
    [InlineData(1, 0.5, 1)]
    [InlineData(2, 0, 4)]
    [InlineData(2, 0.1, 0)]
    public void AScreenGivesItsCutOrInItsOwnPlaneItsRim(int normal, double height, double length)
    {
        Point3[] ends = [.. Outline.Of(Shapes.Screen(), normal, height)];

        Assert.Equal(length, ends.Chunk(2).Sum(segment => (segment[1] - segment[0]).Length), 1e-12);
        Assert.All(ends, end => Assert.Equal(height, end[normal], 1e-12));
    }

    /// <summary>The torus has the radii 1 and 0.4. The plane z = 0.38 passes above all its vertices.</summary>
    [Theory]
    [InlineData(2, 0.38, 4 * Math.PI)]
    [InlineData(2, 0, 4 * Math.PI)]
    [InlineData(0, 0, 1.6 * Math.PI)]
    public void ACurvedBodyGivesTheCutOfItsTrueSurface(int normal, double height, double length)
    {
        Point3[] ends = [.. Outline.Of(CurvedBodies.Torus(), normal, height)];

        Near.Relative(length, ends.Chunk(2).Distinct(Unordered).Sum(pair => (pair[1] - pair[0]).Length), 2e-3);
        Assert.All(ends, end => Assert.Equal(0.4, double.Hypot(double.Hypot(end.X, end.Y) - 1, end.Z), 2e-3));
    }

    /// <summary>An edge in the plane comes from both its triangles.</summary>
    private static EqualityComparer<Point3[]> Unordered =>
        EqualityComparer<Point3[]>.Create((one, other) => one!.ToHashSet().SetEquals(other!), _ => 0);
}
