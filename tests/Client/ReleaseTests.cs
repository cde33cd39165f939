using AbemCluster.Formats.Results;

namespace AbemCluster.Tests.Client;

/// <summary>
/// Each folder Stored/release-VERSION holds a case file, and what that release made of it but for the report.
/// </summary>
public sealed class ReleaseTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string> Releases =>
        [.. new DirectoryInfo(Scratch.Built("Stored")).GetDirectories("release-*").Select(folder => folder.Name)];

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task ItsResultsGiveTheSameFieldsWithAndWithoutCheckpoints(string release)
    {
        scratch.Copy(release);
        var stored = new Results(scratch["run/results"]);

        await scratch.AbemAsync("eval", "./run/results", "--out", "./with");
        Directory.Delete(scratch["run/results/checkpoints"], recursive: true);
        await scratch.AbemAsync("eval", "./run/results", "--out", "./without");

        AssertFields(stored, new(scratch["with"]), 1e-6);
        AssertFields(stored, new(scratch["without"]), 1e-6);
        Near.Relative(stored.Values("directivity.csv"), new Results(scratch["with"]).Values("directivity.csv"), 1e-6);
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task ItsCheckpointGoesOnAndItsCaseFileMeansTheSame(string release)
    {
        scratch.Copy(release);
        Results stored = new(Scratch.Built($"Stored/{release}/results")),
            resumed = new(scratch["run/results"]);
        double[] levels = stored.Column("history.csv", "eta2");

        await scratch.AbemAsync("resume", "./run/results", "--max-levels", $"{levels.Length}");
        await scratch.AbemAsync("solve", "./run/case.toml", "--out", "./again");

        Assert.Equal(levels, resumed.Column("history.csv", "eta2")[..^1]);
        AssertFields(stored, resumed, (double)stored.Summary["estimatedError"]!);
        AssertFields(stored, new(scratch["again"]), (double)stored.Summary["estimatedError"]!);
    }

    /// <summary>Stored/checkpoint-5 holds the last level of release 0.1.0's folder, in that later format.</summary>
    [Fact]
    public async Task ACheckpointOfVersionFiveGivesTheFieldsOfTheRelease()
    {
        scratch.Copy("checkpoint-5");

        await scratch.AbemAsync("eval", "./run", "--out", "./fields");

        AssertFields(new(Scratch.Built("Stored/release-0.1.0/results")), new(scratch["fields"]), 1e-6);
    }

    /// <summary>
    /// Each holds a refined mesh and its coarse mesh beside their base, and the far field that it gave.
    /// </summary>
    [Theory]
    [InlineData("groups")]
    [InlineData("curved")]
    public async Task ACheckpointOfVersionSixGivesItsFieldAndGoesOn(string name)
    {
        var stored = new Results(scratch.Copy($"checkpoint-6/{name}")).Values("farfield.csv");
        var last = (await StoredRun.LatestAsync(scratch["run"], Assert.Fail)).Solution;

        await scratch.AbemAsync("eval", "./run", "--out", "./fields");
        await scratch.AbemAsync("resume", "./run", "--tolerance", $"{last.EstimatedError / 2}");

        Assert.True(last.Stored.Mesh.IsRefined);
        Near.Relative(stored, new Results(scratch["fields"]).Values("farfield.csv"), 1e-6);
        Near.Relative(stored, new Results(scratch["run"]).Values("farfield.csv"), 2 * last.EstimatedError!.Value);
        Assert.True((int)new Results(scratch["run"]).Summary["elements"]! > last.LastReport.Elements);
    }

    [Fact]
    public async Task ACompactSweepOfVersionSevenGivesItsFieldsAndGoesOn()
    {
        var stored = new Results(scratch.Copy("checkpoint-7")).Values("field.csv", "_total");

        await scratch.AbemAsync("eval", "./run", "--out", "./fields");
        await scratch.AbemAsync("resume", "./run", "--tolerance-db", "0.3");

        Near.Relative(stored, new Results(scratch["fields"]).Values("field.csv", "_total"), 1e-3);
        Near.Relative(stored, new Results(scratch["run"]).Values("field.csv", "_total"), 1e-2);
        Assert.Equal(
            ["cone", "plate", "fan"],
            new Results(scratch["run"]).Summary["excitations"]!.AsArray().Select(one => (string?)one!["name"])
        );
    }

    public void Dispose() => scratch.Dispose();

    private static void AssertFields(Results expected, Results actual, double tolerance)
    {
        Near.Relative(expected.Values("farfield.csv"), actual.Values("farfield.csv"), tolerance);
        Near.Relative(expected.Values("field.csv", "_total"), actual.Values("field.csv", "_total"), tolerance);
    }
}
