using AbemCluster.CommandLine;
using AbemCluster.Geometry;

namespace AbemCluster.Tests.CommandLine;

public sealed class MeshWarningTests
{
    private static readonly Point3[][] Box = Soup.Of(Shapes.Cube().Refined(1));

    [Fact]
    public void ASmallHoleIsGivenWithItsPlaceAndSizeAndIsNoPlainScreen()
    {
        var mesh = Array.FindAll(Box, corners => !corners.All(at => at is { X: <= 0.5, Y: <= 0.5, Z: 1 })).Build();

        Assert.Contains(
            "closed but for a small hole, 0.707 across at (0.25, 0.25, 1)",
            Assert.Single(MeshWarnings.Of(mesh))
        );
    }

    [Fact]
    public void ABoxWithNoLidIsAScreenWhoseRimIsGivenInTheFilesUnit()
    {
        var mesh = Array.FindAll(Box, corners => corners.Any(at => at.Z < 1)).Moved(at => 200 * at).Build();

        Assert.Matches(
            @"rim of 8 edges, one at \(\d+, \d+, 200\) mm",
            Assert.Single(MeshWarnings.Of(mesh.ToMetres(LengthUnit.Millimetre)))
        );
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AFinIsMeantToBeOpenButTheBodyUnderItIsNot(bool isClosed)
    {
        var mesh = Shapes.Polygons(
            ([new(0, 1, 0), new(1, 1, 0), new(1, 0, 0), default], isClosed),
            ([new(1, 1, 0), new(2, 1.5, 0)], false)
        );

        Assert.Equal(
            !isClosed,
            MeshWarnings.Of(mesh).Any(warning => warning.Contains("is open", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void FarFromTheOriginAPlaceHasTheDigitsToFindIt() =>
        Assert.Contains(
            "(5000000.25, 0, 0)",
            Assert.Single(MeshWarnings.Of(Soup.Sheet().Shifted(5000000.25, 0, 0).Build()))
        );

    [Fact]
    public void ACurvedShapeTakesNoUnit() =>
        Assert.Contains(
            "radius of one metre",
            Assert.Throws<InputException>(() => Shapes.Sphere().ToMetres(LengthUnit.Inch)).Message
        );
}
