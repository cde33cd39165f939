using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Planning;
using AbemCluster.Problems;
using Xunit.Abstractions;

namespace AbemCluster.Tests.Core.Adaptivity;

public sealed class ConvergenceTests(ITestOutputHelper output)
{
    /// <summary>Small beside the gaps between the rates 2/3, 1 and 3/2.</summary>
    private const double RateTolerance = 0.1;

    private static readonly Point3 AlongX = new(1, 0, 0);

    [Theory]
    [InlineData(BoundaryCondition.Soft)]
    [InlineData(BoundaryCondition.Hard)]
    public async Task UniformRefinementOfTheLShapeHasTheRateTwoThirds(BoundaryCondition condition) =>
        AssertRate(2.0 / 3, await AdaptiveSolver.SolveAsync(Runs.LShape(1, condition), Runs.Uniform(3)), from: 800);

    [Theory]
    [InlineData(1, MarkingStrategy.Expanded, 1.075)]
    [InlineData(-1, MarkingStrategy.Expanded, 1.06)]
    [InlineData(1, MarkingStrategy.Doerfler, 1.075)]
    public async Task TheSoftLShapeHasThePapersAdaptiveRate(int sign, MarkingStrategy marking, double rate)
    {
        var solution = await AdaptiveSolver.SolveAsync(
            Runs.LShape(1, BoundaryCondition.Soft, sign),
            new() { Marking = marking, MaxElements = 5000 }
        );

        AssertRate(rate, solution, from: 0);

        // Level 0 is no adaptive mesh: its reference value is 1.6715 x 56 = 93.6.
        double[] products = [.. solution.Levels.Skip(1).Select(level => level.EtaSquared!.Value * level.Elements)];
        output.WriteLine($"eta^2 N from {products.Min():F1} to {products.Max():F1}");
        Assert.All(products, product => Assert.InRange(product, 0, 85));
    }

    [Fact]
    public async Task TheHardLShapeHasTheAdaptiveRateOne() =>
        AssertRate(
            1,
            await AdaptiveSolver.SolveAsync(Runs.LShape(1, BoundaryCondition.Hard), new() { MaxElements = 5500 }),
            from: 800
        );

    [Theory]
    [InlineData(MarkingStrategy.Uniform)]
    [InlineData(MarkingStrategy.Expanded)]
    public async Task TheSphereHasTheRateThreeHalves(MarkingStrategy marking)
    {
        var problem = new ScatteringProblem(Shapes.Sphere(), 2, BoundaryCondition.Soft, new PlaneWave(AlongX));
        AssertRate(
            1.5,
            await AdaptiveSolver.SolveAsync(
                problem,
                new()
                {
                    Marking = marking,
                    Theta = 0.5,
                    MaxElements = 4000,
                }
            ),
            from: 100
        );
    }

    /// <summary>Flat faces leave an error of order 1 / N, so each uniform step should divide it by 4.</summary>
    [Theory]
    [InlineData(BoundaryCondition.Soft, 2)]
    [InlineData(BoundaryCondition.Hard, 2.5)]
    [InlineData(BoundaryCondition.Hard, 1e-3)]
    public async Task TheSpheresFieldsConvergeToTheSeries(BoundaryCondition condition, double wavenumber)
    {
        var series = new SphereSeries(wavenumber, condition, AlongX);
        Point3[] directions = SphereSeries.Directions(100);
        Point3[] points = [.. directions.Select(direction => 1.5 * direction)],
            touching = [.. directions.Select(direction => 1.0001 * direction)];
        List<double[]> errors = [];
        for (int refinements = 1; refinements <= 3; refinements++)
        {
            var solution = await AdaptiveSolver.SolveAsync(
                new(Shapes.Sphere(), wavenumber, condition, new PlaneWave(AlongX)),
                Runs.Once(refinements)
            );
            errors.Add([
                SphereSeries.RelativeError(solution.FarField(directions), directions.Select(series.FarField)),
                SphereSeries.RelativeError(solution.ScatteredField(points), points.Select(series.Scattered)),
                SphereSeries.RelativeError(solution.ScatteredField(touching), touching.Select(series.Scattered)),
            ]);
            output.WriteLine(
                $"{solution.Mesh.ElementCount} elements: far {errors[^1][0]:E1}, r = 1.5 {errors[^1][1]:E1}, r "
                    + $"= 1.0001 {errors[^1][2]:E1}"
            );
        }

        Assert.All(errors[^1], error => Assert.InRange(error, 0, 1e-2));
        Assert.All(errors.Zip(errors.Skip(1)), step =>
            Assert.All(step.First.Zip(step.Second), error => Assert.InRange(error.First / error.Second, 3, 6))
        );
    }

    [Theory]
    [InlineData(BoundaryCondition.Soft, false)]
    [InlineData(BoundaryCondition.Soft, true)]
    [InlineData(BoundaryCondition.Hard, false)]
    [InlineData(BoundaryCondition.Hard, true)]
    public async Task AHundredTimesTheAccuracyMovesEtaByUnderOnePerCent(BoundaryCondition condition, bool sphere)
    {
        var problem = sphere
            ? new(Shapes.Sphere(), 1.5, condition, new PlaneWave(AlongX))
            : Runs.LShape(1.5, condition);
        var adapted = await AdaptiveSolver.SolveAsync(problem, new() { MaxElements = 4000, Theta = 0.6 });
        var last = adapted.Levels[^1];

        var tighter = await AdaptiveSolver.SolveAsync(
            adapted.Last.Problem,
            Runs.Once() with
            {
                QuadratureTolerance = last.QuadratureTolerance / 100,
                CompressionTolerance = last.CompressionTolerance / 100,
                GmresTolerance = last.GmresTolerance / 100,
            }
        );

        output.WriteLine($"eta^2 moves by {Math.Abs((adapted.EtaSquared / tighter.EtaSquared) - 1):E1}");
        Near.Relative(tighter.EtaSquared, adapted.EtaSquared, 1e-2);
    }

    /// <summary>
    /// A guess that is too large lets noise into eta, and one that is too small wastes time and memory.
    /// </summary>
    [Theory]
    [InlineData(BodyKind.Smooth, BoundaryCondition.Soft, 2)]
    [InlineData(BodyKind.Smooth, BoundaryCondition.Hard, 2)]
    [InlineData(BodyKind.FlatFaced, BoundaryCondition.Soft, 0.01)]
    [InlineData(BodyKind.FlatFaced, BoundaryCondition.Soft, 2)]
    [InlineData(BodyKind.FlatFaced, BoundaryCondition.Hard, 0.3)]
    [InlineData(BodyKind.FlatFaced, BoundaryCondition.Hard, 2)]
    public async Task TheResidualGuessedForLevelZeroIsNearTheOneFound(
        BodyKind kind,
        BoundaryCondition condition,
        double wavenumber
    )
    {
        var problem = new ScatteringProblem(Bodies.Of(kind), wavenumber, condition, new PlaneWave(AlongX));

        var solved = (await AdaptiveSolver.SolveAsync(problem, Runs.Once())).Stored;

        double ratio = ResidualSize.Guess(solved.Mesh) / ResidualSize.After(solved, solved.Mesh);
        output.WriteLine($"guessed {ratio:F2} of the residual");
        Assert.InRange(ratio, 0.15, 1.5);
    }

    private void AssertRate(double expected, Solution solution, int from)
    {
        output.WriteLine($"rate {solution.Rate(from):F3} up to {solution.Mesh.ElementCount} elements");
        Near.Absolute(expected, solution.Rate(from), RateTolerance);
    }
}
