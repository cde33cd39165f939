using System.Text.Json.Nodes;
using AbemCluster.Adaptivity;
using AbemCluster.Formats;
using AbemCluster.Formats.Results;
using AbemCluster.Geometry;
using AbemCluster.Grains.Jobs;
using AbemCluster.Jobs;
using AbemCluster.Patches;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Client;

/// <summary>
/// abem resume and abem eval, on folders under Stored, which every release must open. They hold levels 0 to 2 of
/// solve sphere --k 2 --bc hard --direction 0,3,4 --direction 1,0,0 --preconditioner bisection.
/// </summary>
public sealed class StoredRunTests : IDisposable
{
    private static readonly string Abem = Scratch.Built("abem");

    private readonly Scratch scratch = new();

    [Fact]
    public async Task ResumePassesOverADamagedCheckpointAndGivesTheUndisturbedResult()
    {
        scratch.Copy("with-checkpoints");
        string newest = scratch["run/checkpoints/run1-level0002.abem"];
        File.WriteAllBytes(newest, File.ReadAllBytes(newest)[..^100]);

        string log = await scratch.AbemAsync("resume", "./run", "--max-elements", "300");

        var (results, plain) = (new Results(scratch["run"]), await SolveAsync(new() { MaxElements = 300 }));
        Assert.Contains("run1-level0002.abem is damaged", log);
        Assert.Contains("Resuming after level 1", log);
        Assert.Equal(plain.Levels.Select(level => (double)level.Elements), results.Column("history.csv", "elements"));
        Near.Relative(plain.EtaSquared, (double)results.Summary["eta2"]!, 1e-6);
        int last = plain.Levels.Count - 1;
        Assert.Equal(
            [$"run1-level{last - 1:D4}.abem", $"run1-level{last:D4}.abem"],
            new Results(scratch["run/checkpoints"]).Entries
        );
    }

    [Theory]
    [InlineData("with-checkpoints")]
    [InlineData("results-only")]
    public async Task EvalGivesTheFieldsOfTheStoredSolutionAndLeavesItAsItIs(string stored)
    {
        scratch.Copy(stored);
        Point3[] targets = [new(0, 0, 2), new(-3, 0.5, 0)];
        scratch.Write("targets.csv", "x,y,z\n0,0,2\n-3,0.5,0\n");
        string summary = File.ReadAllText(scratch["run/summary.json"]);

        await scratch.AbemAsync(
            "eval",
            "./run",
            "--points",
            "./targets.csv",
            "--far-field",
            "./targets.csv",
            "--out",
            "./o"
        );

        var (results, plain) = (new Results(scratch["o"]), await SolveAsync(new() { MaxLevels = 2 }));
        Complex[] far = [.. plain.FarField(targets, 0), .. plain.FarField(targets, 1)],
            near = [.. plain.ScatteredField(targets, 0), .. plain.ScatteredField(targets, 1)];
        Assert.InRange(SphereSeries.RelativeError(results.Values("farfield.csv"), far), 0, 1e-6);
        Assert.InRange(SphereSeries.RelativeError(results.Values("field.csv", "_scattered"), near), 0, 1e-6);
        Assert.Equal(
            File.ReadAllText(scratch["run/history.csv"]).Split('\n').Length,
            results.Column("history.csv", "level").Length + 2
        );
        Assert.Equal(
            ("finished", summary),
            ((string)results.Summary["status"]!, File.ReadAllText(scratch["run/summary.json"]))
        );
    }

    [Fact]
    public async Task ResultsWithNoCheckpointCanBeContinued()
    {
        scratch.Copy("results-only");
        var job = await StoredRun.LatestAsync(scratch["run"], Assert.Fail);
        using var patches = new LocalPatches(1);

        var further = await new AdaptiveLoop(job.Problem, job.Options with { MaxLevels = 4 }, patches, null)
        {
            From = job.State,
        }.RunAsync(default);

        var plain = await SolveAsync(new() { MaxLevels = 4 });
        Assert.Equal(plain.Mesh.Vertices, further.Mesh.Vertices);
        Near.Relative(plain.EtaSquared, further.EtaSquared, 1e-4);
    }

    [Fact]
    public async Task AKilledRunIsNeverTakenForTheResultsBesideIt()
    {
        scratch.Copy("with-checkpoints");
        var other = new Job(Runs.LShape(1, BoundaryCondition.Soft), new() { MaxLevels = 2 }, [], []) { Name = "other" };
        Array.ForEach(Directory.GetFiles(scratch["run/checkpoints"]), file => File.WriteAllText(file, "damaged"));
        List<string> damage = [];
        var recovered = await StoredRun.LatestAsync(scratch["run"], damage.Add);
        Directory.Delete(scratch["run/checkpoints"], recursive: true);

        using (var killed = ResultFolder.Start(scratch["run"], replace: true))
        {
            killed.Save(await other.UndisturbedAsync());
        }

        using var eval = new Child(scratch["."], Abem, "eval", "run", "--out", "run/", "--force");
        Assert.Equal((2, 2, 3), (await eval.ExitCodeAsync(), damage.Count, recovered.Solution.Levels.Count));
        Assert.Contains("also holds an unfinished run, at level 2", eval.Log);
        Assert.Equal("sphere", (await StoredRun.OfResultsAsync(scratch["run"], Assert.Fail)).Name);
        Assert.Equal("other", (await StoredRun.LatestAsync(scratch["run"], Assert.Fail)).Name);
    }

    /// <summary>Its checkpoints are of version 3. Its reports are left out, for their size.</summary>
    [Fact]
    public async Task AStoredSweepWithConditionsOpensWholeAndGoesOn()
    {
        string stored = scratch.Copy("sweep");
        Complex[] far = new Results(stored).Values("farfield.csv");

        var (plan, part) = (
            await StoredRun.LatestAsync(stored, Assert.Fail),
            await StoredRun.LatestAsync(scratch["run/run1-k0001"], Assert.Fail)
        );
        await scratch.AbemAsync("resume", "./run", "--tolerance", "3e-2");

        Assert.Equal([40, 90], plan.Sweep.Select(k => Math.Round(plan.Problem.At(k).Frequency, 9)));
        Assert.Equal(CaseFile.Read(scratch["run/case.toml"]).Conditions(new(), name => name), part.Problem.Conditions);
        Assert.Equal((1.1, 6), (part.Problem.Fluid.Density, part.Views.Planes[0].Points().Length));
        Near.Relative(
            far[4..],
            [.. part.Solution.FarField(part.Directions, 0), .. part.Solution.FarField(part.Directions, 1)],
            1e-10
        );
        Assert.InRange((double)new Results(stored).Summary["estimatedError"]!, 1e-3, 3e-2);
        Near.Relative(far, new Results(stored).Values("farfield.csv"), 0.1);
    }

    [Fact]
    public void AStoredJobRecordIsReadWhole()
    {
        byte[] json = File.ReadAllBytes(Scratch.Built("Stored/job-record.json"));

        var record = JobRecord.FromJson(json);

        var written = JsonNode.Parse(record.ToJson())!;
        Assert.All(JsonNode.Parse(json)!.AsObject(), key =>
            Assert.True(JsonNode.DeepEquals(key.Value, written[key.Key]), key.Key)
        );
        Assert.Throws<InvalidDataException>(() => JobRecord.FromJson((record with { FormatVersion = 2 }).ToJson()));
    }

    public void Dispose() => scratch.Dispose();

    private static Task<Solution> SolveAsync(SolverOptions limits) =>
        AdaptiveSolver.SolveAsync(
            new(Shapes.Sphere(), 2, BoundaryCondition.Hard, new PlaneWave(new(0, 3, 4)), new PlaneWave(new(1, 0, 0))),
            limits with
            {
                Preconditioner = Preconditioner.Bisection,
            }
        );
}
