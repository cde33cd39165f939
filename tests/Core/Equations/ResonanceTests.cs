using AbemCluster.CommandLine;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using Xunit.Abstractions;

namespace AbemCluster.Tests.Core.Equations;

/// <summary>
/// The default formulation at the eigenvalues of a body's inside. A mesh's own lie up to 2% higher than its shape's, so
/// that range is scanned.
/// </summary>
public sealed class ResonanceTests(ITestOutputHelper output)
{
    private const double SphereDirichlet = Math.PI,
        SphereNeumann = 2.081576,
        CircleDirichlet = 2.404826,
        CircleNeumann = 1.841184;

    /// <summary>
    /// The plane L-shape's first eigenvalues are 9.639724 and 1.475622, and the height adds (pi / 2)^2 to the first.
    /// </summary>
    private const double LShapeDirichlet = 3.479529,
        LShapeNeumann = 1.214752;

    private static readonly double[] Around = [0.995, 1, 1.001, 1.003, 1.006, 1.009, 1.02],
        Nearby = [0.92, 1.08];

    [Theory]
    [InlineData(3, BoundaryCondition.Soft, SphereDirichlet)]
    [InlineData(3, BoundaryCondition.Soft, SphereNeumann)]
    [InlineData(3, BoundaryCondition.Hard, SphereDirichlet)]
    [InlineData(3, BoundaryCondition.Hard, SphereNeumann)]
    [InlineData(2, BoundaryCondition.Soft, CircleDirichlet)]
    [InlineData(2, BoundaryCondition.Soft, CircleNeumann)]
    [InlineData(2, BoundaryCondition.Hard, CircleDirichlet)]
    [InlineData(2, BoundaryCondition.Hard, CircleNeumann)]
    public Task APlaneWaveMeetsItsSeries(int dimension, BoundaryCondition condition, double eigenvalue)
    {
        Point3 direction = new(1, 0.3, 0);
        return AssertNoPeakAsync(
            eigenvalue,
            async k =>
            {
                var solution = await new ScatteringProblem(Round(dimension), k, condition, new PlaneWave(direction))
                {
                    Equation = Equation.Auto,
                }.SolveAsync(Runs.Once());
                Point3[] points =
                    dimension == 3
                        ? [.. SphereSeries.Directions(40).Select(way => 1.3 * way)]
                        : CircleSeries.Around(40, 1.3);
                Func<Point3, Complex> exact =
                    dimension == 3
                        ? new SphereSeries(k, condition, direction).Scattered
                        : new CircleSeries(k, condition, direction).Scattered;
                return SphereSeries.RelativeError(solution.ScatteredField(points), points.Select(exact));
            },
            largest: 0.04
        );
    }

    [Theory]
    [InlineData(3, SphereDirichlet)]
    [InlineData(3, SphereNeumann)]
    [InlineData(2, CircleDirichlet)]
    [InlineData(2, CircleNeumann)]
    public Task APulsatingBodyMeetsItsSeries(int dimension, double eigenvalue) =>
        AssertNoPeakAsync(
            eigenvalue,
            async k =>
            {
                // The field is a multiple of a source's at the centre, with the slope i k rho c v.
                var (centre, water, point) = (
                    new PointSource(default, dimension),
                    new Fluid(1000, 1480),
                    new Point3(1, 0, 0)
                );
                Complex multiple = new Complex(0, k * 1000 * 1480 * 2e-3) / centre.Traces(point, point, k).Derivative;
                var solution = await new ScatteringProblem(
                    Round(dimension),
                    k,
                    BoundaryCondition.Hard,
                    new SurfaceDrive()
                )
                {
                    Conditions = [new(ConditionKind.Velocity, 2e-3)],
                    Fluid = water,
                    Equation = Equation.Auto,
                }.SolveAsync(Runs.Once());
                Point3[] points = CircleSeries.Around(20, 1.3);
                return SphereSeries.RelativeError(
                    solution.ScatteredField(points),
                    points.Select(place => multiple * centre.Value(place, k))
                );
            },
            largest: 0.04
        );

    [Theory]
    [InlineData(BoundaryCondition.Soft, LShapeDirichlet)]
    [InlineData(BoundaryCondition.Hard, LShapeNeumann)]
    public async Task ASourceInsideTheLShapeIsCancelled(BoundaryCondition condition, double eigenvalue)
    {
        var (mesh, source) = (Shapes.LShape().Refined(1), new PointSource(new(-0.5, -0.3, 0.1)));
        Point3[] points = [.. SphereSeries.Directions(40).Select(way => 2 * way)];
        double worst = await AssertNoPeakAsync(eigenvalue, k => ErrorAsync(k, Equation.Auto), largest: 0.02);

        // The scan does meet the resonance.
        double[] ofFirstKind = await Task.WhenAll(
            Around.Select(factor => ErrorAsync(factor * eigenvalue, Equation.FirstKind))
        );
        Assert.InRange(ofFirstKind.Max(), 3 * worst, double.MaxValue);

        async Task<double> ErrorAsync(double k, Equation equation)
        {
            var solution = await new ScatteringProblem(mesh, k, condition, source) { Equation = equation }.SolveAsync(
                Runs.Once()
            );
            return SphereSeries.RelativeError(
                solution.ScatteredField(points),
                points.Select(point => -source.Value(point, k))
            );
        }
    }

    [Theory]
    [InlineData("sphere", BoundaryCondition.Soft, 2, Equation.FirstKind)]
    [InlineData("sphere", BoundaryCondition.Soft, 3, Equation.Combined)]
    [InlineData("sphere", BoundaryCondition.Hard, 0.5, Equation.FirstKind)]
    [InlineData("sphere", BoundaryCondition.Hard, -2, Equation.Combined)]
    [InlineData("lshape", BoundaryCondition.Hard, 0.5, Equation.Combined)]
    [InlineData("lshape", BoundaryCondition.Hard, 0, Equation.FirstKind)]
    [InlineData("screen", BoundaryCondition.Hard, 50, Equation.FirstKind)]
    public void AutoTakesTheCheaperEquationOnlyWhereItIsSafe(
        string shape,
        BoundaryCondition condition,
        double k,
        Equation expected
    ) =>
        Assert.Equal(
            expected,
            EquationChoice.For(new(Inputs.LoadMesh(shape), k, condition, new PlaneWave(new(1, 0, 0))))
        );

    private static Mesh Round(int dimension) => dimension == 3 ? Shapes.Sphere(splits: 3) : Shapes.Circle().Refined(2);

    private async Task<double> AssertNoPeakAsync(double eigenvalue, Func<double, Task<double>> error, double largest)
    {
        double[] around = await Task.WhenAll(Around.Select(factor => error(factor * eigenvalue))),
            nearby = await Task.WhenAll(Nearby.Select(factor => error(factor * eigenvalue)));
        output.WriteLine(
            $"at most {around.Max():G3}, and nearby {nearby[0]:G3} and {nearby[1]:G3}: "
                + $"{around.Max() / nearby.Min():F2} times"
        );
        Assert.InRange(around.Max(), 0, Math.Min(largest, 2 * nearby.Min()));
        return around.Max();
    }
}
