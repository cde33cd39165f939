using AbemCluster.Telemetry;

namespace AbemCluster.Tests.Core.Telemetry;

public sealed class LevelProgressTests
{
    private readonly ManualClock clock = new();

    [Fact]
    public void TheForecastGivesWayToWhatThePhasesTake()
    {
        var progress = new LevelProgress(expectedSeconds: 620, clock);
        progress.Enter(Phase.Assemble);
        Assert.Null(At(5));
        Assert.Equal("16% done, about 9 min left", At(100));

        // The assembly takes half its forecast, and GMRES ten times its own.
        progress.Enter(Phase.Solve);
        Assert.Equal("35% done, about 3 min left", At(110));
        clock.Seconds = 400;
        progress.Solved(0.5);
        Assert.Equal("24% done, about 21 min left", At(400));

        clock.Seconds = 700;
        progress.Enter(Phase.Estimate);
        Assert.Equal("60% done, about 11 min left", At(1000));

        // A phase that overruns is never said to be over.
        Assert.Equal("93% done, about 3 min left", At(2700));
        progress.Enter(Phase.Refine);
        Assert.Null(At(2701));

        string? At(long seconds)
        {
            clock.Seconds = seconds;
            return progress.Describe();
        }
    }
}
