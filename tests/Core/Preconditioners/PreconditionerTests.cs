using AbemCluster.Adaptivity;
using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using AbemCluster.Spaces;
using Xunit.Abstractions;

namespace AbemCluster.Tests.Core.Preconditioners;

public sealed class PreconditionerTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(BoundaryCondition.Soft, Preconditioner.Auto)]
    [InlineData(BoundaryCondition.Soft, Preconditioner.Bisection)]
    [InlineData(BoundaryCondition.Hard, Preconditioner.Auto)]
    [InlineData(BoundaryCondition.Hard, Preconditioner.Bisection)]
    public async Task IterationsStayLevelUnderAdaptiveRefinement(
        BoundaryCondition condition,
        Preconditioner preconditioner
    )
    {
        var options = new SolverOptions
        {
            MaxElements = 6000,
            Theta = 0.6,
            Preconditioner = preconditioner,
        };

        var levels = (await AdaptiveSolver.SolveAsync(Runs.LShape(1, condition), options)).Levels;

        output.WriteLine(string.Join(", ", levels.Select(level => $"{level.Elements}: {level.Iterations}")));
        int early = levels.Where(level => level.Elements <= 600).Max(level => level.Iterations);
        Assert.All(levels, level => Assert.InRange(level.Iterations, 0, Math.Min(40, 5 * early / 4)));
    }

    /// <summary>
    /// From zero and with a rough right-hand side, so that a good start hides nothing. The mesh grows 30 times.
    /// </summary>
    [Theory]
    [InlineData(BoundaryCondition.Soft)]
    [InlineData(BoundaryCondition.Hard)]
    public async Task OnlyTheDiagonalFallsBehindOnGradedMeshes(BoundaryCondition condition)
    {
        var formulation = Formulation.For(Runs.LShape(1, condition));
        List<SparseRows> hierarchy = [];
        List<int[]> counts = [];
        for (int step = 1; step <= 12; step++)
        {
            var mesh = formulation.Problem.Mesh;
            var atEdges = mesh
                .Elements.Index()
                .Where(e => 1 - Math.Abs(e.Item.Centroid.Z) is var depth && depth > 0 && depth < e.Item.Radius);
            var refinement = Bisection.Refine(mesh, atEdges.Select(e => e.Index));
            hierarchy.Add(formulation.Space.Prolongation(refinement));
            formulation = Formulation.For(formulation.Problem.On(refinement.Mesh));
            if (step is 3 or 12)
            {
                counts.Add(await IterationsAsync(formulation, null, hierarchy, []));
            }
        }

        double[] growth = [.. counts[1].Zip(counts[0], (fine, coarse) => (double)fine / coarse)];
        Assert.Equal([false, true, true], growth.Select(factor => factor <= 1.35));
    }

    /// <summary>Meshes as a user brings them, with no hierarchy.</summary>
    [Theory]
    [InlineData(BodyKind.Smooth, BoundaryCondition.Soft, 0, 0.35)]
    [InlineData(BodyKind.Smooth, BoundaryCondition.Hard, 0, 0.7)]
    [InlineData(BodyKind.Several, BoundaryCondition.Soft, 1, 0.47)]
    [InlineData(BodyKind.Several, BoundaryCondition.Hard, 1, 0.7)]
    [InlineData(BodyKind.Thin, BoundaryCondition.Soft, 1, 0.7)]
    [InlineData(BodyKind.Thin, BoundaryCondition.Hard, 0, 0.7)]
    public async Task AggregationBeatsTheDiagonalWithoutAHierarchy(
        BodyKind kind,
        BoundaryCondition condition,
        int refinements,
        double mostOfDiagonal
    )
    {
        var mesh = Bodies.Of(kind).Refined(refinements);
        var problem = new ScatteringProblem(mesh, 1, condition, new PlaneWave(new(1, 0, 0)));

        int[] counts = await IterationsAsync(Formulation.For(problem), null, []);

        Assert.InRange(counts[1], 1, mostOfDiagonal * counts[0]);
    }

    [Theory]
    [InlineData(BoundaryCondition.Soft)]
    [InlineData(BoundaryCondition.Hard)]
    public async Task EveryPreconditionerGivesTheSameSolution(BoundaryCondition condition)
    {
        var problem = new ScatteringProblem(Bodies.Screen(), 5, condition, new PlaneWave(new(1, 1, 1)));
        List<Solution> solutions = [];
        foreach (var preconditioner in Enum.GetValues<Preconditioner>())
        {
            solutions.Add(
                await AdaptiveSolver.SolveAsync(
                    problem,
                    Runs.Once(4) with
                    {
                        Preconditioner = preconditioner,
                        GmresTolerance = 1e-10,
                    }
                )
            );
        }

        Assert.All(solutions, solution =>
            Assert.InRange(SphereSeries.RelativeError(solution.Density(), solutions[0].Density()), 0, 1e-8)
        );
        // Auto is one of the three others, and each of those takes its own way.
        Assert.Equal(3, solutions.DistinctBy(solution => solution.Density()[^1]).Count());
    }

    /// <summary>Iterations with each hierarchy; null, which comes first, stands for the diagonal.</summary>
    private async Task<int[]> IterationsAsync(Formulation formulation, params List<SparseRows>?[] hierarchies)
    {
        using var matrix = await SharedOperator.CreateAsync(formulation, new(3.2e-4, 3.2e-4, SinglePrecision: true));
        Complex[] rightSide = await matrix.ApplyAsync(new Random(1).Vector(formulation.Space.Count));
        List<int> counts = [];
        foreach (var hierarchy in hierarchies)
        {
            var result = await matrix.SolveAsync(
                rightSide,
                1e-6,
                hierarchy is null ? null : space => formulation.CreatePreconditionerAsync(hierarchy, space)
            );
            Assert.NotNull(result.Solution);
            counts.Add(result.Iterations);
        }

        output.WriteLine($"{formulation.Problem.Mesh.ElementCount} elements: {string.Join(", ", counts)}");
        return [.. counts];
    }
}
