using AbemCluster.Formats.Text;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using AbemCluster.Tests.Support.Known;

namespace AbemCluster.Tests.Client;

/// <summary>Grounds, symmetry, fluids and loss as abem solve takes them and reports them.</summary>
public sealed class SceneTests : IDisposable
{
    private const double AirImpedance = 1.204 * 343;

    private readonly Scratch scratch = new();

    private Results Run => new(scratch["run"]);

    /// <summary>A quarter of a cabinet of 0.4 m, whose driver has 0.04 m^2 in all.</summary>
    private string QuarterCase
    {
        get
        {
            var quarter = Solids
                .Cells([0, 0.1, 0.2], [0, 0.1, 0.2], [-0.4, 0], (_, _, _) => true)
                .Where(x => x is { X: > 0, Y: > 0 });
            var faces = quarter
                .AllCorners.ToArray()
                .Chunk(3)
                .Zip(quarter.Elements)
                .GroupBy(face => face.Second.Centroid is { X: < 0.1, Y: < 0.1, Z: 0 } ? "driver" : "box");
            scratch.Write(
                "quarter.obj",
                string.Concat(quarter.Vertices.Select(at => $"v {at.X} {at.Y} {at.Z}\n"))
                    + string.Concat(
                        faces.Select(group =>
                            $"g {group.Key}\n"
                            + string.Concat(
                                group.Select(face => $"f {string.Join(' ', face.First.Select(corner => corner + 1))}\n")
                            )
                        )
                    )
            );
            return scratch.Write(
                "quarter.toml",
                "mesh = 'quarter.obj'\nfrequency = 20\nbc = 'hard'\n[[group]]\nname = 'driver'\nvelocity = 1\n"
            );
        }
    }

    [Fact]
    public async Task AQuarterCabinetHasThePowerOfAMonopoleAndThePicturesOfTheWhole()
    {
        string log = await SolveAsync(
            $"{QuarterCase} --symmetry x=0 --symmetry y=0 --plane y=0.02,-0.6:0.6:12,-0.6:0.6:12"
        );

        // rho c k^2 Q^2 / 8 pi, which is 3.5e-3 W.
        double power = AirImpedance * Math.Pow(2 * Math.PI * 20 / 343 * 0.04, 2) / (8 * Math.PI);
        Assert.DoesNotContain("warning", log);
        Near.Relative(power, Run.Column("excitations.csv", "power_w").Single(), 5e-3);
        scratch.Write(
            "read.py",
            """
            import meshio, numpy as np
            plane, surface = meshio.read("run/plane-0.vtu"), meshio.read("run/surface.vtu")
            field = plane.point_data["total_abs_0"].reshape(12, 12)
            skew = min(abs(field - np.flip(field, axis)).max() for axis in (0, 1)) / field.max()
            print(*surface.points.min(0)[:2], plane.point_data["inside"].sum(), skew, sep=",")
            """
        );
        double[] read = Numbers.List((await scratch.RunAsync("/usr/bin/python3", "read.py")).Output.Trim())!;
        Assert.Equal([-0.2, -0.2, 16, 0], read, (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public async Task AQuarterWithoutItsPlanesGetsAWarningThatNamesThem()
    {
        string log = await SolveAsync($"{QuarterCase} --degree 0 --max-levels 0");

        Assert.Contains("--symmetry x=0 --symmetry y=0", log);
    }

    [Fact]
    public async Task AHalfSpaceKeepsThePowerOfAWaveAndDoublesThatOfASourceOnIt()
    {
        scratch.Write("points.csv", "x,y\n2,-0.5\n0.5,0.5\n2,0\n");
        await SolveAsync(
            "square --k 4 --admittance 1e-3,5e-4 --ground y=0 --direction 1,-1 --source 400,0 "
                + "--points ./points.csv --tolerance 1e-4"
        );

        Near.Relative(
            Run.Cell("excitations.csv", "extinction_cross_section", 0),
            Run.Cell("excitations.csv", "scattering_cross_section", 0)
                + (2 * AirImpedance * Run.Cell("excitations.csv", "absorbed_w", 0)),
            2e-4
        );
        Near.Relative(2 / (8 * 4 * AirImpedance), Run.Cell("excitations.csv", "power_w", 1), 1e-2);
        Assert.Equal([1, 1, 0], Run.Column("field.csv", "inside")[..3]);
    }

    [Fact]
    public async Task ALossyDropInALossyMediumMeetsItsSeriesAndHasNoPower()
    {
        scratch.Write("points.csv", "x,y\n0.3,0.2\n2,1\n");
        await SolveAsync(
            "circle --k 5 --attenuation 2 --inside-density 4 --inside-sound-speed 200 --inside-attenuation 6 "
                + "--direction 1,0 --points ./points.csv --tolerance 1e-4"
        );

        var ball = new LayeredBall(2, 5, Point3.Axis(0), (1, SurfaceCondition.OfFluid(new(4, 200) { Attenuation = 6 })))
        {
            Medium = Fluid.Air with { Attenuation = 2 },
        };
        Near.Relative(CircleSeries.Around(360).Select(ball.FarField), Run.Values("farfield.csv"), 1e-4);
        Near.Relative(
            [ball.Total(new(0.3, 0.2, 0)), ball.Total(new(2, 1, 0))],
            Run.Values("field.csv", "_total"),
            1e-4
        );
        Assert.Equal([0, 0], Run.Column("field.csv", "inside"));
        Assert.Throws<FormatException>(() => Run.Column("excitations.csv", "power_w"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task AStoredSceneOpensWhole(bool keepsCheckpoints)
    {
        string path = scratch.Write("case.toml", Scenes.InThePlane);
        await SolveAsync($"{path} --tolerance 3e-2");
        Complex[] rough = Run.Values("farfield.csv");
        if (!keepsCheckpoints)
        {
            Directory.Delete(scratch["run/checkpoints"], recursive: true);
        }

        await scratch.AbemAsync("eval", "./run", "--out", "./again");
        await scratch.AbemAsync("resume", "./run", "--tolerance", "1e-3");
        await scratch.AbemAsync("solve", path, "--tolerance", "1e-3", "--out", "./whole");

        Near.Relative(rough, new Results(scratch["again"]).Values("farfield.csv"), 1e-6);
        Near.Relative(new Results(scratch["whole"]).Values("farfield.csv"), Run.Values("farfield.csv"), 1e-3);
    }

    /// <summary>Stored/scene holds a checkpoint of <see cref="Scenes.InThePlane"/>, and its far field.</summary>
    [Fact]
    public async Task ACheckpointWithPlanesAndFluidsGivesTheFieldThatItGave()
    {
        scratch.Copy("scene");

        await scratch.AbemAsync("eval", "./run", "--out", "./again");

        Near.Relative(Run.Values("farfield.csv"), new Results(scratch["again"]).Values("farfield.csv"), 1e-6);
    }

    [Fact]
    public async Task AFacetedQuarterIsRoundedAcrossItsPlanes()
    {
        var ball = Shapes.Sphere().Refined(3);
        var quarter = ball.Where(x => x is { X: > 0, Y: > 0 });
        new MeshWriter(quarter.Vertices, [.. quarter.AllCorners]).Write(scratch["text.obj"]);
        scratch.Write("ways.csv", "x,y,z\n0,0,1\n-1,0,0\n0,0,-1\n");

        await SolveAsync(
            "./text.obj --k 2 --bc hard --direction 0,0,1 --surface smooth --symmetry x=0 --symmetry y=0 "
                + "--far-field ./ways.csv --tolerance 1e-3"
        );

        Near.Relative(
            ((Point3[])[new(0, 0, 1), new(-1, 0, 0), new(0, 0, -1)]).Select(
                new SphereSeries(2, BoundaryCondition.Hard, new(0, 0, 1)).FarField
            ),
            Run.Values("farfield.csv"),
            2e-3
        );
    }

    [Theory]
    [InlineData("square --k 1 --ground w=0", "--ground", "like z=0 or z=0,soft")]
    [InlineData("square --k 1 --ground y=0.5", "lies on both sides of the ground y=0.5", "0.5 m behind it")]
    [InlineData("square --k 1 --ground y=0 --source 3,-1", "The source at (3, -1, 0)", "behind the ground y=0")]
    [InlineData("square --k 1 --attenuation -1", "attenuation is -1 dB/m", "")]
    [InlineData("square --k 1 --inside-attenuation -2", "attenuation is -2 dB/m", "")]
    [InlineData("square --k 1 --admittance -1", "admittance", "negative")]
    [InlineData("square --k 1 --bc hard --inside-density 2", "--bc", "--inside-density")]
    [InlineData("./crossing.toml", "cross", "(")]
    public async Task WhatMakesNoSceneIsRefused(string flags, string reason, string detail)
    {
        scratch.Write(
            "crossing.toml",
            "k = 1\ninside-density = 3\n[[polygon]]\ncorners = [[0, 0], [2, 0], [0, 2]]\n"
                + "[[polygon]]\ncorners = [[0.5, 0.5], [3, 1], [1, 3]]\n"
        );

        string message = (await Assert.ThrowsAnyAsync<InputException>(() => SolveAsync(flags))).Message;

        Assert.Contains(reason, message);
        Assert.Contains(detail, message);
    }

    public void Dispose() => scratch.Dispose();

    private Task<string> SolveAsync(string flags) =>
        scratch.AbemAsync(["solve", .. flags.Split(' '), "--out", "./run"]);
}
