using AbemCluster.Adaptivity;
using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Patches;
using AbemCluster.Problems;
using AbemCluster.Tests.Support.Known;
using Xunit.Abstractions;

namespace AbemCluster.Tests.Core.Adaptivity;

public sealed class MultipoleRunTests(ITestOutputHelper output)
{
    private static readonly PlaneWave Wave = new(new(1, 2, 2));
    private static readonly SolverOptions Multipole = new() { Matrix = MatrixForm.Multipole };

    /// <summary>The sphere is solved at an interior resonance, and the room within 2% of a mode.</summary>
    [Theory]
    [InlineData("sphere")]
    [InlineData("gap")]
    [InlineData("thin cap")]
    [InlineData("room")]
    public async Task ARunMeetsItsTolerance(string name)
    {
        const double Tolerance = 2e-2;
        var known = (
            name switch
            {
                "sphere" => KnownProblem.Exact(
                    new(Shapes.ExactSphere(), 4 * Math.PI, BoundaryCondition.Soft, Wave) { Equation = Equation.Auto },
                    [],
                    new SphereSeries(4 * Math.PI, BoundaryCondition.Soft, Wave.Direction).FarField
                ),
                "gap" => KnownProblem.SourceInside(CurvedBodies.Pair(0.1), 5, BoundaryCondition.Hard, new(0.3, 0, 0.1)),
                "thin cap" => KnownProblem.SourceInside(
                    CurvedBodies.Cap(0.2),
                    8,
                    BoundaryCondition.Soft,
                    new(0, 0, 0.9)
                ),
                _ => Rooms.Room(
                    new(2, 1, 0.4),
                    2.04 * Math.PI,
                    BoundaryCondition.Hard,
                    null,
                    new(0.5, 0.4, 0.2),
                    new Point3(1.3, 0.3, 0.2),
                    new(1.7, 0.8, 0.2)
                ),
            }
        ).With(autoDegree: true);

        var solution = await known.SolveAsync(Multipole with { Tolerance = Tolerance });

        double error = await known.ErrorAsync(solution);
        output.WriteLine(
            $"{solution.Mesh.ElementCount} elements, error {error:G2}, estimated {solution.EstimatedError:G2}"
        );
        Assert.Equal((StopReason.Tolerance, true), (solution.StopReason, solution.Levels[^1].IsMultipole));
        Assert.InRange(error, 0, Tolerance);
    }

    /// <summary>A direct equation has known data, which take K or K'.</summary>
    [Theory]
    [InlineData(Equation.Direct, BoundaryCondition.Soft)]
    [InlineData(Equation.Direct, BoundaryCondition.Hard)]
    [InlineData(Equation.Combined, BoundaryCondition.Hard)]
    public async Task ALevelAndItsFieldsAreThoseOfADenseOneOnAnyPatches(Equation equation, BoundaryCondition condition)
    {
        var problem = new ScatteringProblem(
            Shapes.LShape().Refined(1),
            7,
            condition,
            Wave,
            new PlaneWave(new(0, -1, 0))
        )
        {
            Equation = equation,
        };
        var options = Multipole with { MaxLevels = 0 };
        Point3[] points =
        [
            .. SphereSeries
                .Directions(FieldEvaluation.FewestPointsForMultipole)
                .Select((way, n) => (1.8 + (0.2 * (n % 7))) * way),
        ];

        var one = await problem.SolveAsync(options);

        var dense = await problem.SolveAsync(options with { Matrix = MatrixForm.Dense });
        Near.Relative(dense.EtaSquared, one.EtaSquared, 1e-2);
        Complex[] field = one.ScatteredField(points);
        Near.Relative(dense.ScatteredField(points), field, 3e-3);
        Assert.InRange(
            SphereSeries.RelativeError(field[..50], one.ScatteredField(points[..50])),
            1e-12,
            one.Levels[0].QuadratureTolerance / 10
        );
        Runs.AssertSameBits(one, await problem.SolveAsync(options with { Patches = 5 }));
        using var patches = new LocalPatches(3);
        var request = one.Request(FieldKind.Near, points, ..);
        Complex[][] both = [.. (await new FieldCalls(patches).EvaluateAsync(request, default)).Chunk(2)];
        Assert.Equal(field, both.Select(values => values[0]));
        Near.Relative(dense.ScatteredField(points, excitation: 1), [.. both.Select(values => values[1])], 3e-3);
    }

    [Fact]
    public async Task SchwarzHalvesTheIterationsOnLongElements()
    {
        var problem = new ScatteringProblem(
            RegularRefinement.Divide(Shapes.ExactSphere(), 2).Mesh,
            14,
            BoundaryCondition.Soft,
            Wave
        )
        {
            Equation = Equation.Combined,
            Degree = 2,
        };
        var options = Multipole with { MaxLevels = 0, GmresTolerance = 1e-5 };

        Solution schwarz = await problem.SolveAsync(options),
            aggregation = await problem.SolveAsync(options with { Preconditioner = Preconditioner.Aggregation });

        Assert.InRange(schwarz.Levels[0].Iterations, 1, aggregation.Levels[0].Iterations / 2);
        Near.Relative(aggregation.Density(), schwarz.Density(), 1e-3);
    }
}
