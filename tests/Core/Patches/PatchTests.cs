using AbemCluster.Adaptivity;
using AbemCluster.Equations;
using AbemCluster.Problems;
using MathNet.Numerics.LinearAlgebra;

namespace AbemCluster.Tests.Core.Patches;

public sealed class PatchTests
{
    [Theory]
    [InlineData(BoundaryCondition.Soft, 1)]
    [InlineData(BoundaryCondition.Soft, 5)]
    [InlineData(BoundaryCondition.Hard, 3)]
    [InlineData(BoundaryCondition.Hard, 40)]
    public async Task TheDistributedProductAndSolveMatchThePlainOnes(BoundaryCondition condition, int count)
    {
        var random = new Random(count);
        var formulation = Formulation.For(
            new(random.Body(refinements: 4), 4, condition, new PlaneWave(random.Point()))
        );
        int size = formulation.Space.Count;
        var plain = new PlainMatrix(formulation.Layers[0].CreateEntries(1e-8), formulation.Space);
        Complex[] x = random.Vector(size);
        using var matrix = await SharedOperator.CreateAsync(formulation, new(1e-8), count);

        Complex[] product = await matrix.ApplyAsync(x);
        var solved = await matrix.SolveAsync(x, 1e-10);

        Assert.InRange(SphereSeries.RelativeError(product, plain.Times(x)), 0, 1e-7);
        var byLu = CreateMatrix.Dense(size, size, (row, column) => plain[row, column]).Solve(CreateVector.Dense(x));
        Assert.InRange(SphereSeries.RelativeError(solved.Solution!, byLu), 0, 1e-6);
    }

    [Theory]
    [InlineData(BoundaryCondition.Soft, 0)]
    [InlineData(BoundaryCondition.Soft, 1)]
    [InlineData(BoundaryCondition.Soft, 2)]
    [InlineData(BoundaryCondition.Hard, 0)]
    [InlineData(BoundaryCondition.Hard, 3)]
    public async Task OneThreeAndEightPatchesGiveTheSameMeshesToTheLastBit(BoundaryCondition condition, int seed)
    {
        // Seed 0 is the symmetric L-shape, whose indicators tie.
        var random = new Random(seed);
        var problem =
            seed == 0
                ? Runs.LShape(4, condition)
                : new(random.Body(1), random.Between(1, 8), condition, new PlaneWave(random.Point()));
        var options = new SolverOptions { MaxElements = 700, Theta = random.Between(0.3, 0.7) };

        var one = await AdaptiveSolver.SolveAsync(problem, options with { Patches = 1 });

        Runs.AssertSameBits(one, await AdaptiveSolver.SolveAsync(problem, options with { Patches = 3 }));
        Runs.AssertSameBits(one, await AdaptiveSolver.SolveAsync(problem, options with { Patches = 8 }));
    }

    [Theory]
    [InlineData(BoundaryCondition.Soft)]
    [InlineData(BoundaryCondition.Hard)]
    public async Task CompressedLevelsHaveTheSameBitsToo(BoundaryCondition condition)
    {
        var problem = new ScatteringProblem(
            Bodies.Of(BodyKind.Graded),
            2,
            condition,
            new PlaneWave(new(1, 0, 0)),
            new PlaneWave(new(0, 1, 1))
        );
        var options = new SolverOptions { MaxLevels = 1, Matrix = MatrixForm.Compressed };

        var one = await AdaptiveSolver.SolveAsync(problem, options with { Patches = 1 });

        var seven = await AdaptiveSolver.SolveAsync(problem, options with { Patches = 7 });
        Runs.AssertSameBits(one, seven);
        Assert.Equal(one.Indicators, seven.Indicators);
    }

    [Fact]
    public async Task OnlyHalfTheMatrixIsStored()
    {
        var level = (
            await AdaptiveSolver.SolveAsync(Runs.LShape(1, BoundaryCondition.Soft), Runs.Once(refinements: 2))
        ).Levels[0];
        Assert.InRange(level.MatrixBytes / (16.0 * level.Unknowns * level.Unknowns), 0.5, 0.58);
    }
}
