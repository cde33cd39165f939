using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using AbemCluster.Tests.Support.Known;
using static AbemCluster.Problems.BoundaryCondition;

namespace AbemCluster.Tests.Core.Equations;

/// <summary>Whole problems on curved and thin bodies, whose answers are known.</summary>
public sealed class CurvedProblemTests
{
    private static readonly Point3 Way = new Point3(0.3, 0.4, 1).Unit();

    /// <summary>The points lie in the torus's hole, off the cylinder's rim, and in the shell's hollow.</summary>
    [Theory]
    [InlineData("torus", Hard, 2, 3e-3)]
    [InlineData("cylinder", Soft, 3, 3e-3)]
    [InlineData("shell", Soft, 1, 1e-2)]
    public async Task ABodyCancelsASourceInsideIt(string body, BoundaryCondition condition, int degree, double bound)
    {
        var known = body switch
        {
            "torus" => KnownProblem.SourceInside(
                CurvedBodies.Torus(),
                3,
                condition,
                new(1, 0.05, 0),
                new Point3(0, 0, 0.1)
            ),
            "cylinder" => KnownProblem.SourceInside(
                CurvedBodies.Cylinder(),
                3,
                condition,
                0.2 * Way,
                new Point3(1.3, 0, 1.3)
            ),
            _ => KnownProblem.SourceInside(
                CurvedBodies.Cap(0.1).Towards(x => (x - new Point3(0, 0, 0.95)).Length, 3),
                3,
                condition,
                new(0, 0, 0.95),
                new Point3(0, 0.2, 0.5)
            ),
        };

        var solution = await known.With(degree).SolveAsync(Runs.Once() with { QuadratureTolerance = 1e-3 });

        Assert.InRange(await known.ErrorAsync(solution), 0, bound);
    }

    /// <summary>At 2.0816 the inside resonates, and at 1e-4 the constant is solved for apart.</summary>
    [Theory]
    [InlineData(Equation.FirstKind, Soft, 1.5)]
    [InlineData(Equation.FirstKind, Hard, 1.5)]
    [InlineData(Equation.Direct, Soft, 1.5)]
    [InlineData(Equation.Direct, Hard, 1.5)]
    [InlineData(Equation.Combined, Hard, 2.0816)]
    [InlineData(Equation.FirstKind, Hard, 1e-4)]
    public async Task EveryEquationMeetsTheSeries(Equation equation, BoundaryCondition condition, double k)
    {
        var series = new SphereSeries(k, condition, Way);
        var known = KnownProblem.Exact(
            new(RegularRefinement.Divide(Shapes.ExactSphere(), 2).Mesh, k, condition, new PlaneWave(Way)),
            [new(0, 1.2, 0.3)],
            series.FarField,
            series.Scattered
        );

        var solution = await known.With(1, equation).SolveAsync(Runs.Once() with { QuadratureTolerance = 1e-5 });

        Assert.InRange(await known.ErrorAsync(solution), 0, k > 2 ? 4e-3 : 2e-3);
    }

    /// <summary>The residual of W has no integrals over edges here, and a wrong one would not fall.</summary>
    [Theory]
    [InlineData(Soft)]
    [InlineData(Hard)]
    public async Task EtaFallsAtTheRateOfItsDegree(BoundaryCondition condition)
    {
        var problem = new ScatteringProblem(Shapes.ExactCircle(), 3, condition, new PlaneWave(new(1, 2, 0)))
        {
            Equation = Equation.Combined,
            Degree = 2,
        };

        Assert.InRange((await problem.SolveAsync(Runs.Uniform(2))).Rate(from: 32), 6.7, 8.5);
    }

    /// <summary>The sheet has the same far field, up to about the plate's thickness.</summary>
    [Fact]
    public async Task AVeryThinPlateOfHighDegreeScattersAsASheet()
    {
        var options = Runs.Once() with { QuadratureTolerance = 1e-3 };
        Point3[] targets = SphereSeries.Directions(40);
        async Task<Complex[]> FarField(Mesh mesh) =>
            (
                await new ScatteringProblem(mesh, 2, Soft, new PlaneWave(Way)) { Degree = 2 }.SolveAsync(options)
            ).FarField(targets);

        Near.Relative(
            await FarField(Shapes.Screen().Towards(x => Math.Min(Math.Min(x.X, 1 - x.X), Math.Min(x.Y, 1 - x.Y)), 7)),
            await FarField(Shapes.Cube().Mapped(x => x with { Z = 1e-3 * x.Z })),
            1e-2
        );
    }

    /// <summary>Of both layers' functions, those of the double layer are the smaller at a high degree.</summary>
    [Fact]
    public async Task CompressionKeepsItsToleranceForAWaveAlongAHardBody()
    {
        var rod = Solids.Cells([.. Enumerable.Range(0, 31).Select(n => 0.5 * n)], [0, 0.5], [0, 0.5], (_, _, _) =>
            true
        );
        var problem = new ScatteringProblem(rod, 4, Hard, new PlaneWave(new(1, 0, 0)))
        {
            Equation = Equation.Combined,
            Degree = 2,
        };
        var options = Runs.Once() with { QuadratureTolerance = 3e-4 };
        Point3[] targets = SphereSeries.Directions(100);

        var dense = await problem.SolveAsync(options with { Matrix = MatrixForm.Dense });
        var compressed = await problem.SolveAsync(options with { CompressionTolerance = 1e-3 });

        Assert.True(compressed.Levels[0].MatrixBytes < dense.Levels[0].MatrixBytes / 2);
        Near.Relative(dense.FarField(targets), compressed.FarField(targets), 2e-3);
    }
}
