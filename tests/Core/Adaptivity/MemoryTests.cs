using System.Globalization;
using System.Text.RegularExpressions;
using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Problems;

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
