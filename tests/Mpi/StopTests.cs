using AbemCluster.Formats.Results;

namespace AbemCluster.Tests.Mpi;

public sealed class StopTests : RankTestBase
{
    private const string Solve = "solve lshape --k 2 --direction -1,1,0 --theta 0.2",
        Endless = "--max-time 1000";

    private int LastLevel => new CheckpointFiles(Scratch["o"]).NewestFirst[0].Level;

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public async Task AKilledRankEndsTheJobAndOtherRanksResumeIt(int victim)
    {
        using (var job = Launch(Ranks(2, $"{Solve} {Endless} --out o")))
        {
            await job.WhenAsync("^    2 ");
            int[] ranks = RanksOf(job);

            Child.Send(ranks[victim], Signal.Kill);

            Assert.NotEqual(0, await job.ExitCodeAsync());
            await Child.UntilAsync(() => !ranks.Any(Processes.IsRunning));
            Assert.Equal(["checkpoints"], new Results(Scratch["o"]).Entries);
        }

        await EndsWithAsync(0, Ranks(victim == 0 ? 1 : 3, $"resume o --max-levels {LastLevel + 2}"));

        await AssertUndisturbedAsync();
    }

    [Fact]
    public async Task ARunThatIsStoppedAgainAndAgainMovesBetweenOrleansAndRanks()
    {
        await OnOrleansAsync($"{Solve} --max-levels 1 --out {Scratch["o"]}");

        await InterruptAsync(job => job.Id);
        await InterruptAsync(job => RanksOf(job)[1]);
        await EndsWithAsync(0, Ranks(2, "resume o --max-time 0.3"));
        Assert.Equal("max-time", (string)new Results(Scratch["o"]).Summary["stopReason"]!);
        await OnOrleansAsync($"resume {Scratch["o"]} --max-levels {LastLevel + 1}");

        await AssertUndisturbedAsync();

        async Task InterruptAsync(Func<Child, int> recipient)
        {
            using var job = Launch(Ranks(2, $"resume o {Endless}"));
            await job.WhenAsync(@"^ +\d+ ");
            Child.Send(recipient(job), Signal.Terminate);
            Assert.Equal(130, await job.ExitCodeAsync());
            var summary = new Results(Scratch["o"]).Summary;
            Assert.Equal(("interrupted", LastLevel), ((string)summary["status"]!, (int)summary["level"]!));
        }
    }

    [Fact]
    public async Task AnErrorOnOneRankEndsAllWithItsMessage()
    {
        string[] broken = Mpiexec.Seeing(Scratch.Write("empty", ""), at: Scratch.Built("System.Numerics.Tensors.dll"));

        string log = await EndsWithAsync(1, [.. Ranks(2, $"{Solve} --out o"), ":", .. Ranks(1, "solve", broken)]);

        Assert.Matches(@"(?m)^abem-mpi: Rank 2 on \S+ failed. .*System.Numerics.Tensors", log);
        Assert.False(Directory.Exists(Scratch["o"]));
    }

    [Fact]
    public async Task ARankThatRunsOutOfMemoryEndsTheRunWithItsLastLevel()
    {
        // So small a heap would get regions that are shorter than our threshold for large objects.
        string[] small =
        [
            "DOTNET_GCHeapHardLimit=1000000",
            "DOTNET_GCRegionSize=400000",
            "DOTNET_GCRegionRange=40000000",
        ];

        string log = await EndsWithAsync(
            0,
            [
                .. Ranks(1, $"{Solve} --marking uniform --max-levels 5 --out o"),
                ":",
                .. Ranks(1, "solve", ["env", .. small]),
            ]
        );

        var summary = new Results(Scratch["o"]).Summary;
        Assert.Matches("^Rank 1 on .* ran out of memory.$", (string)summary["message"]!);
        Assert.Contains((string)summary["message"]!, log);
        await AssertUndisturbedAsync("--marking uniform");
    }

    /// <summary>The launcher starts a proxy, and that starts the ranks.</summary>
    private static int[] RanksOf(Child job) =>
        [
            .. Processes
                .ChildrenOf(Assert.Single(Processes.ChildrenOf(job.Id)))
                .OrderBy(rank => File.ReadAllText($"/proc/{rank}/environ").Split("\0PMI_RANK=")[1][0]),
        ];

    private async Task AssertUndisturbedAsync(string flags = "--marking expanded")
    {
        await OnOrleansAsync($"{Solve} {flags} --max-levels {LastLevel} --out {Scratch["undisturbed"]}");
        AssertSameResults("undisturbed", "o");
    }
}
