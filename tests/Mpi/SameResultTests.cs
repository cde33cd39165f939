using System.Text.RegularExpressions;

namespace AbemCluster.Tests.Mpi;

public sealed class SameResultTests : RankTestBase
{
    /// <summary>The last mesh has far blocks, and there are fewer points than ranks.</summary>
    [Theory]
    [InlineData("soft", "dense")]
    [InlineData("soft", "compressed")]
    [InlineData("hard", "dense")]
    [InlineData("hard", "compressed")]
    public async Task OneTwoAndThreeRanksGiveTheFilesOfOrleans(string condition, string matrix)
    {
        string points = Scratch.Write("points.csv", "x,y,z\n0,0,2\n0.5,-0.5,0\n"),
            solve =
                $"solve lshape --k 3 --bc {condition} --matrix {matrix} --direction -1,1,0 --direction 0,0,1 "
                + $"--refine 1 --theta 0.7 --max-levels 2 --points {points}";
        await OnOrleansAsync($"{solve} --out {Scratch["orleans"]}");

        for (int ranks = 1; ranks <= 3; ranks++)
        {
            string log = await EndsWithAsync(0, Ranks(ranks, $"{solve} --out on{ranks}"));

            Assert.Matches(
                $@"^lshape: .*\nRough forecast.*\nRunning on {ranks} ranks? of .* on 1 node.\n"
                    + @"level .*\n( .*\n){3}Stopped.*$",
                log
            );
            AssertSameResults("orleans", $"on{ranks}");
            Assert.Equal(
                new Results(Scratch["orleans"]).Summary.ToJsonString(),
                new Results(Scratch[$"on{ranks}"]).Summary.ToJsonString()
            );
        }

        var summary = new Results(Scratch["orleans"]).Summary;
        double dense = 8 * Math.Pow((double)summary["unknowns"]!, 2),
            stored = new Results(Scratch["orleans"]).Column("history.csv", "matrix_bytes")[^1];
        Assert.True(stored < dense == (matrix == "compressed"), $"{stored} of {dense} bytes");
    }

    /// <summary>
    /// Both have known data that the patches compute before the solve: a known layer, and W of the constants.
    /// </summary>
    [Theory]
    [InlineData("--k 9 --formulation direct --degree 2")]
    [InlineData("--k 1e-5 --bc hard --degree 1 --condition")]
    public async Task CurvesAndHigherDegreesRunOnRanksAsOnOrleans(string flags)
    {
        string solve =
            $"solve square {flags} --source 2,1 --refine 4 --matrix compressed --max-levels 2 --points "
            + $"{Scratch.Write("points.csv", "x,y\n0,2\n")}";
        await OnOrleansAsync($"{solve} --patches 3 --out {Scratch["orleans"]}");

        await EndsWithAsync(0, Ranks(2, $"{solve} --out o"));

        AssertSameResults("orleans", "o");
    }

    [Fact]
    public async Task ACurvedRunThatChoosesItsDegreeIsTheSameOnRanksAndOnSilos()
    {
        Scratch.Copy("curved");
        string solve = $"solve {Scratch["run/ball.msh"]} --k 1 --tolerance 3e-2";
        await OnOrleansAsync($"{solve} --out {Scratch["one"]}");

        await EndsWithAsync(0, Ranks(2, $"{solve} --out ranks"));
        await Scratch.RunAsync(Scratch.Built("abem"), $"{solve} --silos 2 --out silos".Split(' '));

        AssertSameResults("one", "ranks");
        AssertSameResults("one", "silos");
        Assert.All((string[])["one", "ranks", "silos"], name =>
            Assert.True((bool)new Results(Scratch[name]).Summary["settings"]!["autoDegree"]!)
        );
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public async Task PlanesFluidsAndFinsAreTheSameOnRanksAndOnSilos(int dimension)
    {
        var (scene, points) =
            dimension == 2
                ? (Scratch.Write("case.toml", Scenes.InThePlane), "x,y\n-0.1,2.2\n3,1\n")
                : ($"{Scratch.Built("Documents/machine.toml")} --matrix multipole --tolerance 0.1", "x,y,z\n2,0,1\n");
        string solve = $"solve {scene} --points {Scratch.Write("points.csv", points)}";
        await OnOrleansAsync($"{solve} --out {Scratch["one"]}");

        await EndsWithAsync(0, Ranks(2, $"{solve} --out ranks"));
        await Scratch.RunAsync(Scratch.Built("abem"), $"{solve} --silos 2 --out silos".Split(' '));

        AssertSameResults("one", "ranks");
        AssertSameResults("one", "silos");
    }

    [Fact]
    public async Task ASweepGivesWholeWavenumbersToRanksAndSilosAndWritesTheSameFiles()
    {
        const string Solve = "solve circle --k 1,3,4,5,6";

        await OnOrleansAsync($"{Solve} --out {Scratch["one"]}");
        string ofRanks = await EndsWithAsync(0, Ranks(3, $"{Solve} --out ranks"));
        var (_, ofSilos) = await Scratch.RunAsync(Scratch.Built("abem"), $"{Solve} --silos 2 --out silos".Split(' '));

        Client.SweepTests.AssertMeetsSeries(new(Scratch["ranks"]), 1e-2, 1, 3, 4, 5, 6);
        Assert.Equal(["1 to 3", "4 to 5"], Rounds(ofRanks));
        Assert.Equal(["1 to 2", "3 to 4"], Rounds(ofSilos));
        foreach (string part in Enumerable.Range(0, 5).Select(index => $"run1-k{index:D4}"))
        {
            AssertSameResults($"one/{part}", $"ranks/{part}");
            AssertSameResults($"one/{part}", $"silos/{part}");
        }

        static IEnumerable<string> Rounds(string log) =>
            Regex.Matches(log, "Solving runs (.*) side by side").Select(match => match.Groups[1].Value);
    }

    /// <summary>The body is so many wavelengths across that each patch holds only a part of it.</summary>
    [Fact]
    public async Task PatchesWithHalosGiveTheFilesOfOneProcess()
    {
        string solve =
            "solve sphere --k 20 --bc hard --matrix multipole --degree 1 --tolerance 0.3 --points "
            + Scratch.Write("points.csv", "x,y,z\n0,0,1.05\n3,0,0\n");

        await OnOrleansAsync($"{solve} --out {Scratch["one"]}");
        await EndsWithAsync(0, Ranks(3, $"{solve} --out ranks"));
        await Scratch.RunAsync(Scratch.Built("abem"), $"{solve} --silos 2 --patches 5 --out silos".Split(' '));

        AssertSameResults("one", "ranks");
        AssertSameResults("one", "silos");
        var settings = new Results(Scratch["silos"]).Summary["settings"]!;
        Assert.Equal(("multipole", "schwarz"), ((string)settings["matrix"]!, (string)settings["preconditioner"]!));
    }

    /// <summary>Level 0 has one element and no unknown, and the next few have a single block.</summary>
    [Fact]
    public async Task RanksMayOutnumberPatchesBlocksAndElements()
    {
        string sheet = Scratch.Write("sheet.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"),
            solve = $"solve {sheet} --k 1 --bc hard --direction 0,0,1 --marking uniform --max-levels 3 --patches 2";
        await OnOrleansAsync($"{solve} --out {Scratch["orleans"]}");

        await EndsWithAsync(0, Ranks(3, $"{solve} --out o"));

        Assert.Equal([0, 0, 3, 21], new Results(Scratch["o"]).Column("history.csv", "unknowns"));
        AssertSameResults("orleans", "o");
    }

    /// <summary>Their shares follow their threads at first, and then their memory, until that is used up.</summary>
    [Fact]
    public async Task UnequalRanksPoolTheirMemory()
    {
        const string Solve = "solve lshape --k 2 --matrix dense --refine 1";

        string log = await EndsWithAsync(
            0,
            [
                .. Ranks(1, $"{Solve} --max-time 1000 --out o --threads 1", WithMebibytes(14)),
                ":",
                .. Ranks(1, "solve --threads 3", WithMebibytes(7)),
            ]
        );

        Assert.Contains("Running on 2 ranks of 1 to 3 threads", log);
        Assert.Matches(@"warning: Level \d+ has .* need .* of memory; 21.0 MiB is available", log);
        await OnOrleansAsync(
            $"{Solve} --max-levels {new Results(Scratch["o"]).Summary["level"]} --out {Scratch["all"]}"
        );
        AssertSameResults("all", "o");

        // Two ranks divide 90% of what is free, and each keeps 100 MiB for the runtime.
        string[] WithMebibytes(int capacity) =>
            Mpiexec.Seeing(
                Scratch.Write($"memory{capacity}", $"MemAvailable: {1024 * (capacity + 100) * 2 / 0.9:F0} kB\n"),
                at: "/proc/meminfo"
            );
    }
}
