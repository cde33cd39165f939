using System.Runtime.Versioning;
using AbemCluster.Formats;
using AbemCluster.Formats.Meshes.Cad;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Formats.Cad;

/// <summary>Shell scripts stand in for a Gmsh that fails.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class GmshProgramTests : CadTestBase
{
    private static readonly string Hull = Scratch.Built("Documents/hull.step");

    /// <summary>Notes its folder and the number of a child, for which it then waits.</summary>
    private string Hang => $"sleep 600 & pwd > '{Scratch["folder"]}'; echo $! > '{Scratch["child"]}'; wait";

    [Theory]
    [InlineData("PATH", "which was not found")]
    [InlineData("ABEM_GMSH", "ABEM_GMSH names no file")]
    public void WithoutGmshTheMessageSaysHowToInstallIt(string variable, string cause) =>
        Assert.Matches(
            $"{cause}.*apt install gmsh.*conda-forge.*gmsh.info.*ABEM_GMSH",
            Assert.Throws<InputException>(() => Find((variable, Scratch["nothing"]))).Message
        );

    [Fact]
    public void TheEnvironmentNamesTheProgramAndItsTime()
    {
        var (usual, other) = (Mock("", "gmsh"), Mock("", "other"));
        var path = ("PATH", $"{Scratch["nothing"]}:{Scratch[""]}");

        Assert.Equal(new(usual, 300), Find(path));
        Assert.Equal(new(other, 1e4), Find(path, ("ABEM_GMSH", other), ("ABEM_GMSH_SECONDS", "1e4")));
        Assert.Contains("above 0", Assert.Throws<InputException>(() => Find(path, ("ABEM_GMSH_SECONDS", "0"))).Message);
    }

    [Theory]
    [InlineData("kill -SEGV $$", "Gmsh crashed on it (signal 11)")]
    [InlineData("echo 'Build options : 64Bit Mesh Parser'; [ $1 = -info ]", "built without OpenCASCADE")]
    [InlineData("echo 'Error   : Out of luck' >&2; exit 1", "Gmsh says: Out of luck.")]
    [InlineData("exit 0", "Gmsh could not read it.")]
    public void AGmshThatFailsIsReportedAndLeavesNoFiles(string script, string cause)
    {
        Assert.Contains(cause, Failure(new(Mock($"pwd > '{Scratch["folder"]}'; {script}"))));
        Assert.False(Directory.Exists(Noted("folder")));
    }

    [Fact]
    public void AFileThatIsNoProgramIsReported() =>
        Assert.Contains("could not be started", Failure(new(Scratch.Write("gmsh", ""))));

    [Fact]
    public async Task AGmshThatHangsIsStopped()
    {
        Assert.Matches("within 3 s.*ABEM_GMSH_SECONDS", Failure(new(Mock(Hang), Seconds: 3)));
        await AssertNothingIsLeftAsync();
    }

    [Theory]
    [InlineData(2)]
    [InlineData(15)]
    public async Task ASignalEndsGmshToo(int signal)
    {
        using var abem = new Child(
            Scratch[""],
            ["env", "--default-signal", $"ABEM_GMSH={Mock(Hang)}", Scratch.Built("abem"), "mesh", "info", Hull]
        );
        await Child.UntilAsync(() => File.Exists(Scratch["child"]) && Noted("child") != "");

        abem.Send((Signal)signal);

        Assert.NotEqual(0, await abem.ExitCodeAsync());
        await AssertNothingIsLeftAsync();
    }

    [Fact]
    public async Task RanksSilosAndResumeNeedNeitherGmshNorTheModel()
    {
        // The first call of Gmsh deletes the program and the model. The run is resumed on a silo.
        string model = await ModelAsync("ball.brep", "Sphere(1) = {0, 0, 0, 1};");
        string[] once = ["env", $"ABEM_GMSH={Mock($"rm \"$0\" '{model}'; exec gmsh \"$@\"")}"],
            solve = ["solve", model, "--k", "1", "--max-levels", "0", "--far-field", "ahead.csv", "--out", "run"];
        Scratch.Write("ahead.csv", "1,0,0\n");

        using var first = Mpiexec.Start(Scratch[""], ["-n", "2", .. once, Mpiexec.AbemMpi, .. solve]);
        Assert.True(await first.ExitCodeAsync() == 0, first.Log);
        Assert.False(File.Exists(model));
        await Scratch.AbemAsync("resume", "./run", "--max-levels", "1");

        var results = new Results(Scratch["run"]);
        Assert.Equal(2, results.Column("history.csv", "level").Length);
        var series = new SphereSeries(1, BoundaryCondition.Soft, Point3.Axis(0));
        Near.Relative(series.FarField(Point3.Axis(0)), results.Values("farfield.csv")[0], 2e-3);
    }

    private static GmshProgram Find(params (string Name, string Value)[] variables) =>
        GmshProgram.Find(variables.ToDictionary().GetValueOrDefault);

    private static string Failure(GmshProgram gmsh) =>
        Assert.Throws<InputException>(() => MeshFile.Read(Hull, SurfaceTreatment.Auto, new() { Gmsh = gmsh })).Message;

    private string Mock(string script, string name = "mock")
    {
        File.SetUnixFileMode(Scratch.Write(name, $"#!/bin/sh\n{script}\n"), (UnixFileMode)0b111_000_000);
        return Scratch[name];
    }

    private string Noted(string name) => File.ReadAllText(Scratch[name]).Trim();

    /// <summary>A process that has ended has no folder, even while it waits to be collected.</summary>
    private async Task AssertNothingIsLeftAsync()
    {
        Assert.False(Directory.Exists(Noted("folder")));
        await Child.UntilAsync(() => !Directory.Exists($"/proc/{Noted("child")}/cwd"));
    }
}
