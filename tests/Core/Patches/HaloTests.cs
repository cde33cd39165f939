using System.Collections.Concurrent;
using AbemCluster.Adaptivity;
using AbemCluster.Equations;
using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Jobs;
using AbemCluster.Levels;
using AbemCluster.Patches;
using AbemCluster.Planning;
using AbemCluster.Problems;
using AbemCluster.Summation;
using AbemCluster.Tests.Support.Known;

namespace AbemCluster.Tests.Core.Patches;

/// <summary>Levels on which each patch holds only its own cells and a halo.</summary>
public sealed class HaloTests
{
    private static readonly PlaneWave Wave = new(new(1, 2, 2));

    /// <summary>Each run estimates its error from two meshes, and the first two go on to mark by that.</summary>
    [Theory]
    [InlineData("gap", 6)]
    [InlineData("screen", 9)]
    [InlineData("mixed", 5)]
    [InlineData("direct", 4)]
    public async Task MeshesEstimatesAndFieldsHaveTheBitsOfOnePatch(string name, int count)
    {
        var (problem, levels) = Case(name);
        Point3[] points =
        [
            .. SphereSeries.Directions(FieldEvaluation.FewestPointsForMultipole).Select(way => 9 * way),
            problem.Mesh.Centre(3).Position,
        ];
        var job = new Job(
            problem,
            new()
            {
                Matrix = MatrixForm.Multipole,
                MaxLevels = levels,
                Preconditioner = Preconditioner.Schwarz,
                QuadratureTolerance = 3e-3,
                CompressionTolerance = 3e-3,
                GmresTolerance = 1e-3,
                Tolerance = 1e-4,
            },
            [],
            points
        );
        ConcurrentBag<double> shares = [];
        using LocalPatches one = new(1),
            many = new(count, communicator => new(communicator, (product, space) =>
                    {
                        shares.Add((double)space.Mesh.Mesh.ElementCount / space.Mesh.Mesh.Scene.Elements);
                        return product;
                    }));

        var (expected, actual) = (await SolveAsync(one), await SolveAsync(many));

        Runs.AssertSameBits(expected, actual);
        Assert.InRange(shares.Min(), 1.0 / count / 2, 0.7);
        Assert.NotNull(actual.EstimatedError);
        Assert.Equal(expected.Indicators, actual.Indicators);
        Assert.Equal(expected.State.Goal!.Errors, actual.State.Goal!.Errors);
        Assert.Equal((expected.EstimatedError, expected.GeometryError), (actual.EstimatedError, actual.GeometryError));
        foreach (
            var (kind, targets) in new[]
            {
                (FieldKind.Near, points),
                (FieldKind.Near, points[^5..]),
                (FieldKind.Far, SphereSeries.Directions(9)),
            }
        )
        {
            var request = actual.Request(kind, targets, ..);
            Assert.Equal(
                await new FieldCalls(one).EvaluateAsync(request, default),
                await new FieldCalls(many).EvaluateAsync(request, default)
            );
        }

        Task<Solution> SolveAsync(IPatchSet patches) =>
            new AdaptiveLoop(job.Problem, job.Options, patches, null) { Points = points[..3] }.RunAsync(default);
    }

    /// <summary>Elements of five wavelengths suit no single quadrature rule.</summary>
    [Fact]
    public async Task PatchesFetchTheWholeMeshIfPlaneWavesCannotServe()
    {
        var problem = new ScatteringProblem(
            Solids.Cells([.. Enumerable.Range(0, 25).Select(step => 1.0 * step)], [0, 1], [0, 1], (_, _, _) => true),
            40,
            BoundaryCondition.Soft,
            Wave
        );
        var options = new SolverOptions
        {
            Matrix = MatrixForm.Multipole,
            MaxLevels = 0,
            QuadratureTolerance = 1e-4,
        };
        ConcurrentBag<bool> partial = [];
        using var patches = new LocalPatches(3, communicator => new(communicator, (product, space) =>
            {
                partial.Add(space.Mesh.Mesh.IsPartial);
                return product;
            }));

        var solution = await new AdaptiveLoop(problem, options, patches, null).RunAsync(default);

        Assert.True(Tolerances.For(SpooledMesh.Of(problem), options, null).Operators.IsLocal);
        Assert.Equal([false], partial.Distinct());
        Runs.AssertSameBits(await problem.SolveAsync(options), solution);
    }

    [Fact]
    public async Task TheSizeOfTheMatrixIsPredictedFromAFewTiles()
    {
        var formulation = Formulation.For(
            new(RegularRefinement.Divide(Shapes.ExactSphere(), 8).Mesh, 30, BoundaryCondition.Hard, Wave)
            {
                Equation = Equation.Combined,
                Degree = 1,
            }
        );
        var accuracy = new Accuracy(2e-3, 2e-3, SinglePrecision: true) { Multipole = true, IsLocal = true };

        using var matrix = await SharedOperator.CreateAsync(formulation, accuracy, 1);

        double predicted = await PredictAsync(1);
        Near.Relative(matrix.Bytes[0], predicted, 0.15);
        Assert.Equal(predicted, await PredictAsync(5));
        Assert.Equal(predicted, await PredictAsync(40));

        async Task<double> PredictAsync(int count)
        {
            using var patches = new LocalPatches(count);
            var mesh = SpooledMesh.Of(formulation.Problem);
            var answers = await patches.RunAsync(
                (part, _) => new PredictRequest(mesh.SliceOf(part), accuracy),
                null,
                default
            );
            return Assert.Single(answers[^1].Figures);
        }
    }

    private static (ScatteringProblem Problem, int Levels) Case(string name)
    {
        var rod = Solids.Cells([.. Enumerable.Range(0, 41).Select(step => 0.2 * step)], [0, 0.2], [0, 0.2], (_, _, _) =>
            true
        );
        return name switch
        {
            "gap" => (
                new(CurvedBodies.Pair(0.1), 9, BoundaryCondition.Hard, Wave)
                {
                    Equation = Equation.Combined,
                    Degree = 1,
                },
                2
            ),
            "screen" => (
                new(Shapes.Screen().Refined(3).Mapped(x => new(6 * x.X, x.Y, x.Z)), 7, BoundaryCondition.Hard, Wave),
                2
            ),
            "mixed" => (
                new(
                    Bodies.Joined(
                        rod,
                        Faceted.Named("disc", 12).Build().Mapped(x => (0.4 * x) + new Point3(3, 0, 0.5))
                    ),
                    6,
                    BoundaryCondition.Hard,
                    Wave,
                    new PointSource(new(1, 1, 1)),
                    new PlaneWave(new(0, 0, 1)),
                    new PlaneWave(new(0, 1, 1))
                )
                {
                    Conditions = [new(ConditionKind.Impedance, new(400, 200))],
                },
                1
            ),
            _ => (new(rod, 6, BoundaryCondition.Soft, Wave) { Equation = Equation.Direct }, 1),
        };
    }
}
