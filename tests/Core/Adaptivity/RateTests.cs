using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using Xunit.Abstractions;
using static AbemCluster.Problems.BoundaryCondition;

namespace AbemCluster.Tests.Core.Adaptivity;

/// <summary>The rates s of eta^2 ~ N^-s that theory gives on curves and screens.</summary>
public sealed class RateTests(ITestOutputHelper output)
{
    private static readonly PlaneWave Oblique = new(new(1, 2, 0));

    public static TheoryData<string, BoundaryCondition, int> Curves
    {
        get
        {
            TheoryData<string, BoundaryCondition, int> cases = [];
            foreach (int n in Enumerable.Range(0, 12))
            {
                cases.Add(n < 6 ? "square" : "slit", n % 6 < 3 ? Soft : Hard, n % 3);
            }

            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(Curves))]
    public async Task UniformRefinementIsHeldBackByCornersAndEnds(string shape, BoundaryCondition condition, int degree)
    {
        var solution = await Curve(shape, condition, degree)
            .SolveAsync(
                new()
                {
                    Marking = MarkingStrategy.Uniform,
                    InitialRefinements = 5,
                    MaxLevels = 2,
                }
            );

        AssertRate(shape == "square" ? 4.0 / 3 : 1, solution.Rate(from: 0), 0.05);
    }

    /// <summary>Within a tenth, where the rates of neighbouring degrees differ by 2.</summary>
    [Theory]
    [MemberData(nameof(Curves))]
    public async Task AdaptivityReachesTheRateOfTheDegree(string shape, BoundaryCondition condition, int degree)
    {
        var solution = await Curve(shape, condition, degree)
            .SolveAsync(
                new()
                {
                    Marking = MarkingStrategy.Doerfler,
                    MaxElements = 600,
                    Theta = 0.6,
                }
            );

        AssertRate((2 * degree) + 3, solution.Rate(from: solution.Mesh.ElementCount / 2), 0.1 * ((2 * degree) + 3));
    }

    [Theory]
    [InlineData(Soft, MarkingStrategy.Uniform, 0.5)]
    [InlineData(Hard, MarkingStrategy.Uniform, 0.5)]
    [InlineData(Soft, MarkingStrategy.Expanded, 1)]
    [InlineData(Hard, MarkingStrategy.Expanded, 1)]
    public async Task TheSquareScreenHasItsRates(BoundaryCondition condition, MarkingStrategy marking, double rate)
    {
        var solution = await new ScatteringProblem(
            Shapes.Screen(),
            1,
            condition,
            new PlaneWave(new(1, 2, 3))
        ).SolveAsync(
            new()
            {
                Marking = marking,
                Theta = 0.5,
                MaxElements = condition == Soft ? 16000 : 7000,
            }
        );

        AssertRate(rate, solution.Rate(from: solution.Mesh.ElementCount / 4), 0.1);
    }

    [Fact]
    public async Task RefinementEndsBeforeRoundingDistortsAnElement()
    {
        var solution = await Curve("slit", Soft, degree: 4).SolveAsync(new() { MaxElements = 400 });

        Assert.Equal(StopReason.SmallestElement, solution.StopReason);
        Assert.InRange(solution.Mesh.Areas.Min(), 2e-12, 4e-12);
    }

    /// <summary>With a longer wave, the slit would reach its smallest element before its rate.</summary>
    private static ScatteringProblem Curve(string shape, BoundaryCondition condition, int degree) =>
        new(shape == "square" ? Shapes.Square() : Shapes.Slit(), shape == "square" ? 2 : 8, condition, Oblique)
        {
            Degree = degree,
        };

    private void AssertRate(double expected, double rate, double tolerance)
    {
        output.WriteLine($"rate {rate:F3}");
        Near.Absolute(expected, rate, tolerance);
    }
}
