using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using Xunit.Abstractions;

namespace AbemCluster.Tests.Core.Adaptivity;

/// <summary>Published and independently computed values, at default tolerances.</summary>
public sealed class ReferenceTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(8, 1, 1, 52.8074)]
    [InlineData(8, 1, -1, 58.2478)]
    [InlineData(16, 2, 1, 156.8916)]
    [InlineData(16, 2, -1, 197.9393)]
    public async Task EtaMatchesThePapersFigures(double wavenumber, int refinements, int sign, double printed)
    {
        var solution = await AdaptiveSolver.SolveAsync(
            Runs.LShape(wavenumber, BoundaryCondition.Soft, sign),
            Runs.Once(refinements)
        );
        Compare(printed, solution.EtaSquared, 2e-3);
    }

    [Theory]
    [InlineData(BoundaryCondition.Soft, 1e-3, 1.6715, 0.5366, 0.1951)]
    [InlineData(BoundaryCondition.Hard, 1e-2, 1.676, 0.6227, 0.2404)]
    public async Task EtaMatchesAnIndependentCalculation(
        BoundaryCondition condition,
        double tolerance,
        params double[] expected
    )
    {
        var solution = await AdaptiveSolver.SolveAsync(Runs.LShape(1, condition), Runs.Uniform(2));

        Assert.Equal([56, 224, 896], solution.Levels.Select(level => level.Elements));
        Assert.All(solution.Levels, level => Compare(expected[level.Level], level.EtaSquared!.Value, tolerance));
    }

    [Theory]
    [InlineData(BoundaryCondition.Soft, -1.647667, 2.451839, 1.402421, 0.217221)]
    [InlineData(BoundaryCondition.Hard, 0.589324, 1.276012, -1.582660, -0.159222)]
    public async Task TheFarFieldMatchesBempp(
        BoundaryCondition condition,
        double forwardRe,
        double forwardIm,
        double backRe,
        double backIm
    )
    {
        var solution = await AdaptiveSolver.SolveAsync(Runs.LShape(2, condition), Runs.Once(refinements: 2));
        Complex[] far = solution.FarField([Runs.IntoNotch, -Runs.IntoNotch]);

        Compare(new(forwardRe, forwardIm), far[0], 1e-3);
        Compare(new(backRe, backIm), far[1], 1e-3);
    }

    [Theory]
    [InlineData(false, 1e-6, 0.6607, 1e-3)]
    [InlineData(false, 0, 0.6607, 1e-3)]
    [InlineData(true, 0, 0.3668, 3e-3)]
    public async Task ALongWaveSeesTheCapacitance(bool screen, double wavenumber, double capacitance, double tolerance)
    {
        var mesh = screen ? Shapes.Screen() : Shapes.Cube();
        var problem = new ScatteringProblem(mesh, wavenumber, BoundaryCondition.Soft, new PlaneWave(new(0, 0, 1)));

        var solution = await AdaptiveSolver.SolveAsync(problem, new() { MaxElements = 3000 });

        Compare(-capacitance, solution.FarField([new(1, 0, 0)])[0], tolerance);
    }

    /// <summary>Rayleigh: a long wave sees a hard disc of radius 1 as a dipole of strength 2 k^2 / (3 pi).</summary>
    [Fact]
    public async Task ALongWaveSeesAHardDiscAsADipole()
    {
        const double Wavenumber = 0.1;

        // The upper half of the sphere, pressed flat, is a disc whose elements grow thin towards the rim.
        var sphere = Shapes.Sphere(splits: 4);
        var disc = Mesh.FromTriangles(
            [.. sphere.Vertices.Select(x => new Point3(x.X, x.Y, 0))],
            [
                .. Enumerable
                    .Range(0, sphere.ElementCount)
                    .Where(e => sphere.Elements[e].Centroid.Z > 0)
                    .SelectMany(e => sphere.Corners(e).ToArray()),
            ],
            SliverTreatment.Keep
        );

        var solution = await AdaptiveSolver.SolveAsync(
            new(disc, Wavenumber, BoundaryCondition.Hard, new PlaneWave(new(0, 0, 1))),
            Runs.Once()
        );

        Compare(2 * Wavenumber * Wavenumber / (3 * Math.PI), solution.FarField([new(0, 0, 1)])[0], 1e-2);
    }

    [Theory]
    [InlineData(BoundaryCondition.Soft)]
    [InlineData(BoundaryCondition.Hard)]
    public async Task ReciprocityAndTheOpticalTheoremHold(BoundaryCondition condition)
    {
        const double Wavenumber = 3;
        var random = new Random(5);
        Point3 a = random.Point(),
            b = random.Point();
        var problem = new ScatteringProblem(random.Body(3), Wavenumber, condition, new PlaneWave(a), new PlaneWave(b));

        var solution = await AdaptiveSolver.SolveAsync(problem, new() { MaxLevels = 2 });

        Compare(solution.FarField([-a], excitation: 1)[0], solution.FarField([-b])[0], 1e-4);
        double meanSquare = solution
            .FarField(SphereSeries.Directions(2000))
            .Average(value => Math.Pow(value.Magnitude, 2));
        Compare(Wavenumber * meanSquare, solution.FarField([a])[0].Imaginary, 1e-3);
    }

    private void Compare(Complex expected, Complex actual, double tolerance)
    {
        output.WriteLine($"expected {expected:G7}, got {actual:G7}, off by {(actual / expected - 1).Magnitude:E1}");
        Near.Relative(expected, actual, tolerance);
    }
}
