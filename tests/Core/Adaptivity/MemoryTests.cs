using System.Globalization;
using System.Text.RegularExpressions;
using AbemCluster.Adaptivity;
using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Operators;
using AbemCluster.Problems;
using AbemCluster.Summation;

namespace AbemCluster.Tests.Core.Adaptivity;

public sealed class MemoryTests
{
    private const long MiB = 1 << 20;

    private static readonly ScatteringProblem Soft = Runs.LShape(1, BoundaryCondition.Soft);

    [Theory]
    [InlineData(MatrixForm.Dense)]
    [InlineData(MatrixForm.Compressed)]
    public async Task ALevelThatWillNotFitEndsTheRunAndSaysWhatItNeeds(MatrixForm form)
    {
        var options = new SolverOptions
        {
            Matrix = form,
            Theta = 0.7,
            MaxTime = TimeSpan.FromHours(1),
        };

        var stopped = await AdaptiveSolver.SolveAsync(Soft, options with { MaxMemoryBytes = 10 * MiB });

        Assert.Equal(StopReason.Memory, stopped.StopReason);
        var said = Regex.Match(
            stopped.StopDetail!,
            @"matrix of ([\d.]+) MiB .* need ([\d.]+) MiB of memory; 10.0 MiB is available"
        );
        double Said(int group) => MiB * double.Parse(said.Groups[group].Value, CultureInfo.InvariantCulture);

        // With that much the level is solved, and the levels before are as they were.
        var further = await AdaptiveSolver.SolveAsync(
            Soft,
            options with
            {
                MaxMemoryBytes = (long)Said(2) + (MiB / 10),
            }
        );
        Assert.Equal(
            stopped.Levels.Select(level => level.EtaSquared),
            further.Levels.SkipLast(1).Select(level => level.EtaSquared)
        );
        Near.Relative(further.Levels[^1].MatrixBytes, Said(1), 0.08);
    }

    [Theory]
    [InlineData(MarkingStrategy.Goal)]
    [InlineData(MarkingStrategy.Expanded)]
    public async Task OnTheWayToAToleranceAStepThatWillNotFitIsShortened(MarkingStrategy marking)
    {
        var options = new SolverOptions
        {
            Matrix = MatrixForm.Dense,
            Marking = marking,
            Theta = 0.9,
            Tolerance = 1e-4,
            MaxMemoryBytes = 6 * MiB,
        };

        var shortened = await AdaptiveSolver.SolveAsync(Soft, options);

        int last = shortened.Levels[^1].Level;
        var full = await AdaptiveSolver.SolveAsync(Soft, options with { MaxMemoryBytes = null, MaxLevels = last });
        Assert.Equal(StopReason.Memory, shortened.StopReason);
        Assert.InRange(shortened.Levels[^1].MatrixBytes, 3 * MiB, 6 * MiB);
        Assert.InRange(shortened.Mesh.ElementCount, 1, full.Mesh.ElementCount - 1);
    }

    [Fact]
    public async Task APlannedMeshIsMadeCoarserSoThatItsErrorCanBeEstimated()
    {
        var problem = new ScatteringProblem(
            Shapes.ExactSphere(),
            5,
            BoundaryCondition.Hard,
            new PlaneWave(new(1, 0, 0))
        );
        var options = new SolverOptions
        {
            Matrix = MatrixForm.Dense,
            Tolerance = 1e-3,
            MaxMemoryBytes = 4 * MiB,
            MaxLevels = 1,
        };

        var solution = await AdaptiveSolver.SolveAsync(problem, options);

        Assert.True((await Spooled.FirstMeshAsync(problem, 1e-3)).ElementCount > 2 * solution.Levels[0].Elements);
        Assert.NotNull(solution.EstimatedError);
    }

    [Fact]
    public async Task TheSizeOfAMultipoleMatrixIsPredicted()
    {
        var formulation = Formulation.For(
            new(Shapes.Sphere(splits: 4), 24, BoundaryCondition.Soft, new PlaneWave(new(1, 0, 0)))
        );
        var accuracy = new Accuracy(1e-3, 1e-3, SinglePrecision: true) { Multipole = true };
        using var matrix = await SharedOperator.CreateAsync(formulation, accuracy, 1);

        double predicted = await StoredOperator.PredictBytesAsync(formulation.Layers, accuracy, default);

        Near.Relative(matrix.Bytes[0], predicted, 0.08);
    }

    [Fact]
    public async Task AFirstLevelThatWillNotFitIsRefused()
    {
        var problem = new ScatteringProblem(
            Shapes.Sphere(splits: 4),
            20,
            BoundaryCondition.Soft,
            new PlaneWave(new(1, 0, 0))
        );

        var error = await Assert.ThrowsAsync<InputException>(() =>
            AdaptiveSolver.SolveAsync(problem, Runs.Once() with { MaxMemoryBytes = 7 * MiB })
        );

        Assert.StartsWith("Level 0 has 2,048 elements, whose matrix of", error.Message);
    }
}
