using AbemCluster.Adaptivity;
using AbemCluster.CommandLine;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Tests.CommandLine;

public sealed class ForecastTests
{
    [Fact]
    public void ItFollowsTheLimitsThatAreGiven()
    {
        var problem = Runs.LShape(4, BoundaryCondition.Soft);
        Forecast small = Forecast.Of(problem, Runs.Uniform(3)),
            large = Forecast.Of(problem, new() { MaxElements = 100_000 });

        Assert.Equal((56 * 64, 100_000), (small.Elements, large.Elements));
        Assert.True(large.Bytes > 5 * small.Bytes && large.CoreSeconds > 10 * small.CoreSeconds);
        Assert.True(Forecast.Of(problem, new() { MaxElements = 100_000, Matrix = MatrixForm.Dense }).Bytes > 8e10);
    }

    [Fact]
    public void AWaveThatTheLimitCannotResolveIsMentioned()
    {
        var options = new SolverOptions { MaxElements = 1000 };

        Assert.DoesNotContain("wave", Forecast.Of(Runs.LShape(1, BoundaryCondition.Hard), options).Describe(cores: 2));

        // 22 square wavelengths, and 2 x 7 x 7 triangles on each.
        Assert.EndsWith(
            "on 2 cores. Resolving the wave takes about 2,200 elements.",
            Forecast.Of(Runs.LShape(2 * Math.PI, BoundaryCondition.Hard), options).Describe(cores: 2)
        );
    }

    [Theory]
    [InlineData(300, 18, LengthUnit.Metre, true)]
    [InlineData(300, 0.1, LengthUnit.Metre, false)]
    [InlineData(1, 200, LengthUnit.Metre, false)]
    [InlineData(3000, 18, LengthUnit.Centimetre, false)]
    public void MillimetresAreSuggestedForABodyLargeInBothMetresAndWavelengths(
        double side,
        double wavenumber,
        LengthUnit unit,
        bool suggested
    )
    {
        var problem = new ScatteringProblem(
            Shapes.Cube().Mapped(x => side * x).ToMetres(unit),
            wavenumber,
            BoundaryCondition.Soft,
            new PlaneWave(new(1, 0, 0))
        );

        Assert.Equal(suggested, Doubts.Before(problem, new()).Any(doubt => doubt.Contains("--unit mm")));
    }
}
