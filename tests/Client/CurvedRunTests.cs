using AbemCluster.Formats;
using AbemCluster.Formats.Results;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using AbemCluster.Tests.Formats;

namespace AbemCluster.Tests.Client;

/// <summary>
/// Runs on second-order meshes. Stored/curved, which every release must open, holds level 1 of
/// solve ball.msh --k 1 --degree 1 --surface auto, and its far field.
/// </summary>
public sealed class CurvedRunTests : MeshTestBase
{
    /// <summary>The flat pieces through the same nodes lie too far inside the sphere.</summary>
    [Fact]
    public async Task ASecondOrderSphereMeetsTheSeriesWhereItsFacetsDoNot()
    {
        await GmshAsync("SetFactory(\"OpenCASCADE\"); Sphere(1) = {0, 0, 0, 1};", ("a.msh", "Mesh 2; SetOrder 2;"));
        var series = new SphereSeries(2, BoundaryCondition.Soft, new(1, 0, 0));

        await Scratch.AbemAsync("solve ./a.msh --k 2 --tolerance 1e-3 --out ./curved".Split(' '));
        await Scratch.AbemAsync("solve ./a.msh --k 2 --max-levels 0 --out ./flat".Split(' '));

        Assert.InRange(Error("curved"), 0, 1e-3);
        Assert.InRange(Error("flat"), 3e-3, 3e-2);

        double Error(string folder) =>
            SphereSeries.RelativeError(
                new Results(Scratch[folder]).Values("farfield.csv"),
                PointFile.Read(Scratch[$"{folder}/farfield.csv"]).Select(series.FarField)
            );
    }

    [Fact]
    public async Task AStoredCheckpointHoldsItsSurfaceAndItsField()
    {
        string stored = Scratch.Copy("curved");
        Complex[] far = new Results(stored).Values("farfield.csv");
        var read = MeshFile.Read(Scratch["run/ball.msh"], SurfaceTreatment.Auto);

        var job = await StoredRun.LatestAsync(stored, Assert.Fail);
        await Scratch.AbemAsync("eval", "./run", "--out", "./o");

        Assert.Equal((SurfaceTreatment.Auto, 1, 48), (job.Surface, job.Problem.Degree, job.Problem.Mesh.ElementCount));
        Near.Relative(read.Area, job.Problem.Mesh.Area, 1e-9);
        Near.Relative(far, new Results(Scratch["o"]).Values("farfield.csv"), 1e-5);
        await Scratch.AbemAsync("resume", "./run", "--max-levels", "2");
        Assert.Equal(2, (int)new Results(stored).Summary["level"]!);
    }

    [Fact]
    public async Task AResumedRunNeedsNoMeshFileAndGivesTheUndisturbedResult()
    {
        const string Solve = "solve ./run/ball.msh --k 2 --tolerance 8e-3";
        Scratch.Copy("curved");
        await Scratch.AbemAsync($"{Solve} --out ./whole".Split(' '));
        await Scratch.AbemAsync(exitCode: 3, $"{Solve} --max-time 0.001 --out ./part".Split(' '));
        File.Delete(Scratch["run/ball.msh"]);

        await Scratch.AbemAsync("resume", "./part", "--tolerance", "8e-3");

        Results whole = new(Scratch["whole"]),
            part = new(Scratch["part"]);
        Assert.Equal(whole.Values("farfield.csv"), part.Values("farfield.csv"));
        Assert.Equal("auto true", $"{part.Summary["settings"]!["surface"]} {part.Summary["settings"]!["autoDegree"]}");
    }
}
