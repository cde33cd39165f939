using AbemCluster.CommandLine;
using AbemCluster.Fields;
using AbemCluster.Formats.Results;
using AbemCluster.Geometry;
using AbemCluster.Jobs;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Client;

/// <summary>Runs in processes whose memory or disk is too small.</summary>
[Collection(nameof(Alone))]
public sealed class ShortageTests : IDisposable
{
    private const string Dense = "solve circle --k 5 --formulation first-kind --matrix dense --marking uniform --out o";

    /// <summary>
    /// No prediction sees this limit. It lies well between what 4,096 and 8,192 elements take, since the stacks of a
    /// varying number of threads count towards it.
    /// </summary>
    private const string LittleMemory = "ulimit -d 650000 && export DOTNET_PROCESSOR_COUNT=2";

    private readonly Scratch scratch = new();

    [Fact]
    public async Task AnAllocationThatFailsEndsTheRunWithItsLastLevel()
    {
        string log = await EndsWithAsync(0, LittleMemory, $"{Dense} --refine 8 --max-levels 1");

        var results = new Results(scratch["o"]);
        Assert.Equal("memory", (string)results.Summary["stopReason"]!);
        Assert.Equal([4096], results.Column("history.csv", "elements"));
        Assert.DoesNotContain("recovery", log);
    }

    [Fact]
    public async Task AnAllocationThatFailsOnLevelZeroIsExplained() =>
        Assert.Contains(
            "abem: The memory ran out. Use a coarser mesh",
            await EndsWithAsync(2, LittleMemory, $"{Dense} --refine 9 --max-levels 0")
        );

    [Theory]
    [InlineData("circle --k 3 --monostatic 0:90:900 --plane z=0,-3:3:2000,-3:3:2000", "3,600,324,000 field values")]
    [InlineData(
        "circle --k 3 --monostatic 0:90:900 --plane z=0,-3:3:2000,-3:3:2000 --detach --cluster redis://127.0.0.1:1",
        "3,600,324,000 field values"
    )]
    [InlineData("circle --k 3 --plane z=0,-3:3:500,-3:3:500", @"about 17.9 MiB, but the disk of o has 8.0 MiB free")]
    [InlineData("circle --k 1:2:200", "the disk of o has 8.0 MiB free")]
    public async Task ResultsThatCannotBeWrittenAreRefusedBeforeTheWork(string flags, string cause)
    {
        const string SmallDisk = "mkdir o && mount -t tmpfs -o size=8m none o";

        string log = await EndsWithAsync(2, SmallDisk, $"solve {flags} --out o");

        Assert.Contains(cause, log);
        Assert.DoesNotContain("level", log);
    }

    [Fact]
    public async Task ASolutionIsKeptIfItsFieldsDoNotFit()
    {
        var problem = new ScatteringProblem(Shapes.Circle(), 1, BoundaryCondition.Soft, new PlaneWave(new(1, 0, 0)));
        var vast = FieldPlane.Across(normal: 2, height: 0, _ => (-3, 3, 100_000));
        var job = await new Job(problem, Runs.Once(), [], []).UndisturbedAsync();
        using (var folder = ResultFolder.Start(scratch["o"], replace: false))
        {
            var failure = await Assert.ThrowsAsync<SolverException>(() =>
                new RunOutput(folder, new(TextWriter.Null)).WriteAsync(
                    job with
                    {
                        Fields = null,
                        Views = new() { Planes = [vast] },
                    }
                )
            );
            Assert.Contains("10,000,000,000 field values", failure.Message);
        }

        await scratch.AbemAsync("eval", "./o", "--plane", "z=0,-3:3:9,-3:3:9", "--out", "./less");

        Assert.True(File.Exists(scratch["less/plane-0.vtu"]));
    }

    public void Dispose() => scratch.Dispose();

    private async Task<string> EndsWithAsync(int code, string before, string arguments)
    {
        using var run = new Child(
            scratch["."],
            [
                .. "unshare --map-root-user --mount sh -c".Split(' '),
                $"{before} && exec \"$0\" {arguments}",
                Scratch.Built("abem"),
            ]
        );
        Assert.True(await run.ExitCodeAsync() == code, run.Log);
        return run.Log;
    }
}
