using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Jobs;
using AbemCluster.Patches;
using AbemCluster.Problems;
using AbemCluster.Spooling;
using AbemCluster.Storage;
using MathNet.Numerics.Statistics;
using Xunit.Abstractions;

namespace AbemCluster.Tests.Core.Adaptivity;

public sealed class ToleranceTests(ITestOutputHelper output)
{
    private static readonly PlaneWave Wave = new(new(1, 0.4, 0));

    [Fact]
    public async Task TheTrueErrorIsBelowTheToleranceAndNotFarBelow()
    {
        List<double> shares = [];
        foreach (var one in ToleranceCase.Quick)
        {
            var (solution, error) = await one.RunAsync();
            output.WriteLine(
                $"{one}: {solution.Mesh.ElementCount} elements, {error / one.Tolerance:F2} of the tolerance, "
                    + $"{error / solution.EstimatedError:F2} of the estimate"
            );
            Assert.Equal(StopReason.Tolerance, solution.StopReason);
            Assert.InRange(error, 0, solution.EstimatedError!.Value);
            shares.Add(error / one.Tolerance);
        }

        Assert.InRange(shares.Count, 20, int.MaxValue);
        Assert.InRange(shares.Max(), 0, 1);
        Assert.InRange(shares.Median(), 0.1, 1);
    }

    [Fact]
    public async Task LevelsThatDoNotResolveTheWaveAreNeitherSolvedNorBelieved()
    {
        var problem = new ScatteringProblem(Shapes.Square(), 100, BoundaryCondition.Soft, Wave)
        {
            Equation = Equation.Auto,
        };
        var loose = await problem.SolveAsync(new() { Tolerance = 0.5 });
        Assert.InRange(loose.Levels[0].Elements, 4 * 2.5 / problem.Wavelength, 4 * 5 / problem.Wavelength);

        var coarse = await problem.SolveAsync(new() { Tolerance = 0.5, MaxElements = 100 });
        Assert.Equal((StopReason.MaxElements, null), (coarse.StopReason, coarse.EstimatedError));
    }

    [Fact]
    public async Task TheDefaultIsOnePercentAndALimitReplacesIt()
    {
        var problem = new ScatteringProblem(Shapes.Circle(), 2, BoundaryCondition.Soft, Wave);
        var (series, ways) = (new CircleSeries(2, BoundaryCondition.Soft, Wave.Direction), CircleSeries.Around(90));

        var usual = await problem.SolveAsync(new());
        var limited = await problem.SolveAsync(new() { MaxElements = 4 * usual.Mesh.ElementCount });

        // A tighter default, or a run that goes on past it, would end below the lower bound.
        Assert.Equal((StopReason.Tolerance, StopReason.MaxElements), (usual.StopReason, limited.StopReason));
        Assert.InRange(Error(usual), 1.5e-3, 1e-2);
        Assert.InRange(Error(limited), 0, Error(usual) / 3);
        Assert.InRange(limited.EstimatedError!.Value, Error(limited), usual.EstimatedError!.Value / 3);

        double Error(Solution solution) =>
            SphereSeries.RelativeError(solution.FarField(ways), ways.Select(series.FarField));
    }

    [Theory]
    [InlineData(BoundaryCondition.Soft, true)]
    [InlineData(BoundaryCondition.Hard, false)]
    public async Task InsideItIsTheErrorAtThePoints(BoundaryCondition condition, bool given)
    {
        // The scattered field cancels a source that is outside the room.
        var source = new PointSource(new(1.3, 0.4, 0), dimension: 2);
        var problem = new ScatteringProblem(Shapes.Square(), 5.5, condition, source)
        {
            Side = Side.Interior,
            Equation = Equation.Auto,
        };
        Point3[] points = [new(0.3, 0.3, 0), new(0.7, 0.5, 0), new(0.5, 0.8, 0), new(0.2, 0.6, 0)];
        using var patches = new LocalPatches(1);
        var solution = await new AdaptiveLoop(problem, new() { Tolerance = 1e-3 }, patches, null)
        {
            Points = given ? points : [],
        }.RunAsync(default);

        Assert.Equal(StopReason.Tolerance, solution.StopReason);
        Assert.InRange(
            SphereSeries.RelativeError(
                solution.ScatteredField(points),
                points.Select(point => -source.Value(point, 5.5))
            ),
            1e-5,
            1e-3
        );
    }

    [Fact]
    public async Task ARunThatScattersNothingEndsAtOnce()
    {
        var solution = await new ScatteringProblem(
            Shapes.Slit(),
            1,
            BoundaryCondition.Hard,
            new PlaneWave(new(1, 0, 0))
        ).SolveAsync(new());
        Assert.Equal(
            (StopReason.Tolerance, 0, 1),
            (solution.StopReason, solution.EstimatedError, solution.Levels.Count)
        );
    }

    /// <summary>Along a tilted slit, all that is scattered is the rounding of its normals.</summary>
    [Fact]
    public async Task AnExcitationThatScattersNothingDoesNotHoldUpTheOthers()
    {
        var slit = Shapes.Slit().Mapped(x => new(0.6 * x.X, (0.8 * x.X) + 0.3, 0));
        var alone = await new ScatteringProblem(slit, 9, BoundaryCondition.Hard, Wave).SolveAsync(new());
        var both = await new ScatteringProblem(
            slit,
            9,
            BoundaryCondition.Hard,
            Wave,
            new PlaneWave(new(0.6, 0.8, 0))
        ).SolveAsync(new());

        Assert.Equal((StopReason.Tolerance, alone.Mesh.ElementCount), (both.StopReason, both.Mesh.ElementCount));
    }

    [Theory]
    [InlineData(MarkingStrategy.Expanded, 3, Preconditioner.Auto)]
    [InlineData(MarkingStrategy.Goal, 0, Preconditioner.Bisection)]
    public async Task LargeMeshesStrideAndAStoredRunGoesOnToTheSameBits(
        MarkingStrategy marking,
        int refinements,
        Preconditioner preconditioner
    )
    {
        var job = new Job(
            Runs.LShape(1, BoundaryCondition.Soft),
            new()
            {
                Tolerance = 1e-3,
                InitialRefinements = refinements,
                Marking = marking,
                Preconditioner = preconditioner,
            },
            [],
            []
        );
        List<Parcel> stored = [];
        using var patches = new LocalPatches(1);
        var whole = await new AdaptiveLoop(job.Problem, job.Options, patches, null)
        {
            Save = state =>
            {
                stored.Add(Checkpoint.Of(job.At(state)));
                return Task.CompletedTask;
            },
        }.RunAsync(default);
        Assert.Contains(whole.Levels.Zip(whole.Levels.Skip(1)), pair =>
            pair.Second.Elements > pair.First.Elements + (4 * pair.First.Marked)
        );

        var read = Checkpoint.Read(stored[^2]);
        var resumed = await new AdaptiveLoop(read.Problem, read.Options, patches, null) { From = read.State }.RunAsync(
            default
        );
        Runs.AssertSameBits(whole, resumed);
        Assert.Equal(whole.EstimatedError, resumed.EstimatedError);
    }
}
