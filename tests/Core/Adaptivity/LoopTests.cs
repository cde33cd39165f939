using AbemCluster.Adaptivity;
using AbemCluster.Equations;
using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Patches;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Core.Adaptivity;

public sealed class LoopTests
{
    private static readonly ScatteringProblem Soft = Runs.LShape(1, BoundaryCondition.Soft);

    /// <summary>
    /// Spaces are nested, so GMRES's first operand on level 1 must be level 0's solution as a function.
    /// </summary>
    [Theory]
    [InlineData(BoundaryCondition.Soft)]
    [InlineData(BoundaryCondition.Hard)]
    public async Task EachLevelStartsFromTheLastSolution(BoundaryCondition condition)
    {
        var problem = Runs.LShape(2, condition);
        var coarse = await AdaptiveSolver.SolveAsync(problem, Runs.Once());
        Dictionary<int, Complex[]> firstOperands = [];
        using var patches = new AlteredPatches(
            (level, x, product) =>
            {
                firstOperands.TryAdd(level, [.. x]);
                return product;
            }
        );

        var fine = await new AdaptiveLoop(problem, new() { MaxLevels = 1 }, patches, null).RunAsync(default);

        Complex[] start = Formulation.For(fine.Last.Problem).Space.ToNodal(firstOperands[1]);
        Point3[] directions = [.. SphereSeries.Directions(10).Select(direction => direction.AsDirection())];
        Complex[] farField = await new FieldEvaluation(fine.Stored.Mesh, [start], FieldKind.Far, directions).RunAsync(
            default
        );
        Assert.InRange(SphereSeries.RelativeError(farField, coarse.FarField(directions)), 0, 1e-7);
    }

    [Fact]
    public async Task TheFirstLimitMetEndsTheRun()
    {
        var byLevels = await AdaptiveSolver.SolveAsync(Soft, new() { MaxLevels = 2, MaxElements = 1_000_000 });
        var byElements = await AdaptiveSolver.SolveAsync(Soft, Runs.Uniform(50) with { MaxElements = 224 });
        var byTime = await AdaptiveSolver.SolveAsync(Soft, new() { MaxTime = TimeSpan.FromTicks(1) });

        Assert.Equal((StopReason.MaxLevels, 3), (byLevels.StopReason, byLevels.Levels.Count));
        Assert.Equal((StopReason.MaxElements, 224), (byElements.StopReason, byElements.Mesh.ElementCount));
        Assert.Equal((StopReason.MaxTime, byTime.Levels[^1].Elements), (byTime.StopReason, byTime.Mesh.ElementCount));
    }

    [Fact]
    public async Task CancellingInTheMiddleOfALevelKeepsTheOneBefore()
    {
        using var cancellation = new CancellationTokenSource();
        using var patches = new AlteredPatches(
            (level, _, product) =>
            {
                if (level == 3)
                {
                    cancellation.Cancel();
                }

                return product;
            }
        );

        var interrupted = await new AdaptiveLoop(Soft, new() { MaxLevels = 9 }, patches, null).RunAsync(
            cancellation.Token
        );

        Assert.Equal(StopReason.Interrupted, interrupted.StopReason);
        Runs.AssertSameBits(await AdaptiveSolver.SolveAsync(Soft, new() { MaxLevels = 2 }), interrupted);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            AdaptiveSolver.SolveAsync(Soft, cancellation: cancellation.Token)
        );
    }

    [Fact]
    public async Task CancellingReachesIntoABlock()
    {
        using var cancellation = new CancellationTokenSource();
        var formulation = Formulation.For(Soft);
        void CancelThenFill(int item, int worker)
        {
            cancellation.Cancel();
            _ = new PlainMatrix(formulation.Layers[0].CreateEntries(1e-4), formulation.Space);
        }

        await Assert.ThrowsAsync<OperationCanceledException>(() =>
            WorkerPool.ForAsync(1, CancelThenFill, cancellation.Token)
        );
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e4)]
    public async Task TheUnitOfLengthChangesNothing(double scale)
    {
        var body = new Random(3).Body(refinements: 2);
        async Task<Solution> Solve(double size) =>
            await AdaptiveSolver.SolveAsync(
                new(
                    body.Mapped(vertex => size * (vertex + new Point3(50, 0, 0))),
                    3 / size,
                    BoundaryCondition.Hard,
                    new PlaneWave(new(0, 1, 1))
                ),
                new() { MaxLevels = 3 }
            );

        Solution plain = await Solve(1),
            scaled = await Solve(scale);

        Assert.Equal(
            plain.Levels.Select(level => (level.Elements, level.QuadratureTolerance)),
            scaled.Levels.Select(level => (level.Elements, level.QuadratureTolerance))
        );
        Near.Relative(scale * plain.FarField([new(1, 0, 0)])[0], scaled.FarField([new(1, 0, 0)])[0], 1e-5);
    }

    [Fact]
    public async Task AWaveThatGrazesAHardScreenIsNotScattered()
    {
        var screen = Mesh.FromTriangles([default, new(1, 0, 0), new(0, 1, 0)], [0, 1, 2]);

        var solution = await AdaptiveSolver.SolveAsync(
            new(screen, 2, BoundaryCondition.Hard, new PlaneWave(new(1, 0, 0))),
            Runs.Uniform(2)
        );

        Assert.Equal(0, solution.Levels[0].Unknowns);
        Assert.Equal((0, Complex.Zero), (solution.EtaSquared, solution.FarField([new(0, 0, 1)])[0]));
    }

    [Fact]
    public async Task FieldValuesDoNotDependOnTheirBatch()
    {
        var solution = await AdaptiveSolver.SolveAsync(
            Runs.LShape(2, BoundaryCondition.Hard),
            Runs.Once(refinements: 1)
        );
        Point3[] points = [.. SphereSeries.Directions(70).Select(direction => 1.8 * direction)];

        Assert.Equal(solution.ScatteredField(points)[45..], solution.ScatteredField(points[45..]));
        Assert.Equal(solution.FarField(points)[45..], solution.FarField(points[45..]));
    }
}
