using AbemCluster.Adaptivity;
using AbemCluster.CommandLine;
using AbemCluster.Geometry;
using AbemCluster.Jobs;
using AbemCluster.Planning;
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

        Assert.Equal(suggested, RunWarnings.Before(problem, new()).Any(warning => warning.Contains("--unit mm")));
    }

    [Theory]
    [InlineData(200, 20, 343, 0, true)]
    [InlineData(28, 1500, 1500, 2, false)]
    [InlineData(28, 343, 343, 2, true)]
    [InlineData(28_000, 100, 1500, 2, true)]
    public void MillimetresAreSuggestedForElementsOfManyWavelengthsButNotForAShip(
        double side,
        double hertz,
        double soundSpeed,
        int refinements,
        bool suggested
    )
    {
        var mesh = Enumerable
            .Range(0, refinements)
            .Aggregate(Shapes.Cube().Mapped(x => side * x), (coarse, _) => Bisection.RefineUniformly(coarse).Mesh);
        var wave = new PlaneWave(new(1, 0, 0));
        var problem = new ScatteringProblem(mesh, 2 * Math.PI * hertz / soundSpeed, BoundaryCondition.Hard, wave)
        {
            Fluid = new(1, soundSpeed),
        };

        Assert.Equal(suggested, Forecast.UnitHint(problem) is not null);
    }

    [Fact]
    public void ElementsFarLongerThanTheWaveCostMuchAndNoTimeLimitHelps()
    {
        var options = new SolverOptions { MaxLevels = 0, MaxTime = TimeSpan.FromSeconds(1) };

        Assert.True(Seconds(40) > 10 * Seconds(1));

        double Seconds(double k) => Forecast.Of(Runs.LShape(k, BoundaryCondition.Hard), options).CoreSeconds;
    }

    [Fact]
    public void ARunIsRefusedIfItsWaveIsFarBeyondTheMemory()
    {
        var problem = new ScatteringProblem(Shapes.Sphere(), 500, BoundaryCondition.Soft, new PlaneWave(new(1, 0, 0)));
        var job = new Job(problem, new() { MaxTime = TimeSpan.FromSeconds(3), Matrix = MatrixForm.Compressed }, [], []);

        var refusal = Assert.Throws<InputException>(() => Forecast.Check(job, [new(2, 64e9, 64e9)]));

        Assert.Matches("159 wavelengths across. .* 6,500,000 elements and .* GiB of memory", refusal.Message);
        Forecast.Check(job with { Options = job.Options with { MaxMemoryBytes = 1L << 35 } }, [new(2, 64e9, 64e9)]);
        Forecast.Check(job, [.. Enumerable.Repeat(new Machine(2, 64e9, 64e9), 20)]);
    }

    [Fact]
    public void ASphereOf160WavelengthsIsExpectedToFitOneMachine()
    {
        var problem = new ScatteringProblem(
            Shapes.ExactSphere(),
            503,
            BoundaryCondition.Soft,
            new PlaneWave(new(1, 0, 0))
        )
        {
            Equation = Equation.Auto,
            AutoDegree = true,
        };

        Forecast.Check(new(problem, new(), [], []), [new(2, 20e9, 20e9)]);

        Assert.InRange(Forecast.Of(problem, new()).Bytes, 12e9, 25e9);
    }

    [Fact]
    public void ARunSaysWhatItDoesOnlyAfterALongSilence()
    {
        var (log, clock) = (new StringWriter(), new ManualClock());
        var progress = new Progress(log) { Clock = clock };
        progress.Say("Begun.");

        for (; clock.Seconds <= 70; clock.Seconds++)
        {
            progress.ShowStatus($"solving after {clock.Seconds} s");
        }

        Assert.Equal("Begun.\nSolving after 30 s.\nSolving after 60 s.\n", log.ToString());
    }

    [Theory]
    [InlineData(null, null, true)]
    [InlineData(0.1, null, false)]
    [InlineData(null, 3, false)]
    public void ATimeLimitAloneIsSaidToDropTheTolerance(double? tolerance, int? levels, bool said)
    {
        using var log = new StringWriter();
        var options = new SolverOptions
        {
            MaxTime = TimeSpan.FromSeconds(9),
            Tolerance = tolerance,
            MaxLevels = levels,
        };

        new Progress(log).Begin(new(Runs.LShape(1, BoundaryCondition.Soft), options, [], []));

        Assert.Equal(said, log.ToString().Contains("--max-time replaces the default tolerance of 0.01"));
    }
}
