using AbemCluster.Formats.Results;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Client;

/// <summary>What the commands tell a user of the error.</summary>
public sealed class AccuracyTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Fact]
    public async Task ARunThatStallsEndsWith3AndItsResultsAndTheCause()
    {
        using var run = scratch.Start(
            Scratch.Built("abem"),
            "solve square --k 5 --tolerance 1e-4 --gmres-tolerance 3e-2 --out run".Split(' ')
        );
        string log = await run.StandardError.ReadToEndAsync();
        await run.WaitForExitAsync();
        var summary = new Results(scratch["run"]).Summary;

        Assert.Equal(
            (3, "limit", "stalled"),
            (run.ExitCode, (string?)summary["status"], (string?)summary["stopReason"])
        );
        Assert.Contains("Tighten the GMRES tolerance of 3e-2", (string?)summary["message"]);
        Assert.InRange((double)summary["innerError"]!, 1e-4, (double)summary["estimatedError"]!);
        Assert.DoesNotContain("higher limit", log);
    }

    [Fact]
    public async Task OneLevelThatAGivenToleranceSpoilsGetsAWarning() =>
        Assert.Contains(
            "Tighten the GMRES tolerance of 1e-1",
            await scratch.AbemAsync(
                "solve",
                "square",
                "--k",
                "5",
                "--refine",
                "3",
                "--max-levels",
                "0",
                "--gmres-tolerance",
                "0.1",
                "--out",
                "./run"
            )
        );

    [Fact]
    public async Task TheEstimateOfRelease010IsCheckedAnewOnResuming()
    {
        scratch.Copy("release-0.1.0");
        var results = new Results(scratch["run/results"]);
        int level = (int)results.Summary["level"]!;

        await scratch.AbemAsync("resume", "./run/results");

        Assert.InRange((int)results.Summary["level"]!, level + 1, int.MaxValue);
        Assert.InRange((double)results.Summary["innerError"]!, 0, (double)results.Summary["estimatedError"]!);
    }

    /// <summary>These checkpoints of version 4 hold the hard circle at k = 3, solved to 3e-2.</summary>
    [Theory]
    [InlineData("goal")]
    [InlineData("expanded")]
    public async Task AStoredEstimateOpensWholeAndGoesOn(string marking)
    {
        var state = (await StoredRun.LatestAsync(scratch.Copy($"estimates/{marking}"), Assert.Fail)).Solution.State;
        Near.Relative(
            state.LastReport.EstimatedError!.Value,
            marking == "goal"
                ? double.Hypot(state.Goal!.Errors.Sum(), state.LastReport.InnerError!.Value)
                : state.Reference!.AnchorError!.Value,
            1e-12
        );

        await scratch.AbemAsync("resume", "./run", "--tolerance", "3e-3");

        Near.Relative(
            CircleSeries.Around(360).Select(new CircleSeries(3, BoundaryCondition.Hard, Point3.Axis(0)).FarField),
            new Results(scratch["run"]).Values("farfield.csv"),
            3e-3
        );
    }

    public void Dispose() => scratch.Dispose();
}
