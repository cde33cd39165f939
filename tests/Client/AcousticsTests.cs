using AbemCluster.Formats.Text;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Client;

/// <summary>What abem solve gives an engineer, beside formulas.</summary>
public sealed class AcousticsTests : IDisposable
{
    private static readonly string Abem = Scratch.Built("abem");

    private readonly Scratch scratch = new();

    private Results Run => new(scratch["run"]);

    [Fact]
    public async Task APulsatingSphereInWaterHasTheTextbookPowerAndLevels()
    {
        const double K = 2 * Math.PI * 300 / 1500,
            Impedance = 1025 * 1500,
            Velocity = 2e-3;
        scratch.Write("points.csv", "x,y,z\n0,0,3\n0.2,0.1,0\n");
        string log = await SolveAsync(
            "sphere --frequency 300 --sound-speed 1500 --density 1025 --reference-pressure 1e-6 --velocity 2e-3 "
                + "--tolerance 3e-2 --points ./points.csv --cut xz --plane y=0,-2:2:91,-2:2:91"
        );

        double atSurface = Impedance * Velocity * K / Math.Sqrt(1 + (K * K)),
            power = 4 * Math.PI * atSurface * atSurface / (2 * Impedance);
        double Level(double distance) => 20 * Math.Log10(atSurface / distance / Math.Sqrt(2) / 1e-6);
        Assert.Contains("the whole surface: velocity 0.002 m/s on ", log);
        Assert.Contains("1 of the points lie inside a body", log);
        Near.Relative(power, Run.Column("excitations.csv", "power_w").Single(), 0.03);
        Near.Absolute(10 * Math.Log10(power / 1e-12), Run.Column("excitations.csv", "power_db").Single(), 0.13);
        Near.Absolute(Level(3), Run.Column("field.csv", "spl_db")[0], 0.13);
        Assert.Equal([0, 1], Run.Column("field.csv", "inside"));
        Assert.Equal(
            Enumerable.Range(0, 360).Select(degrees => (double)degrees),
            Run.Column("directivity.csv", "angle_deg")
        );
        Assert.All(Run.Column("directivity.csv", "spl_1m_db"), level => Near.Absolute(Level(1), level, 0.13));

        scratch.Write(
            "read.py",
            """
            import meshio, numpy as np
            plane, surface = meshio.read("run/plane-0.vtu"), meshio.read("run/surface.vtu")
            r, inside = np.linalg.norm(plane.points, axis=1), plane.point_data["inside"].ravel() == 1
            strength = (plane.point_data["total_abs_0"].ravel() * r)[r > 1.05]
            pressure = surface.cell_data["pressure_abs_0"][0].mean()
            print(r[inside].max(), r[~inside].min(), strength.min(), strength.max(), pressure, sep=",")
            """
        );
        double[] read = Numbers.List((await scratch.RunAsync("/usr/bin/python3", "read.py")).Output.Trim())!;
        Assert.InRange(read[0], 0.98, 1);
        Assert.InRange(read[1], 1, 1.02);
        Assert.All(read[2..], pressure => Near.Relative(atSurface, pressure, 0.015));
    }

    [Theory]
    [InlineData("--bc hard", 0)]
    [InlineData("--impedance 826.0,0", 0.5)]
    public async Task MonostaticStrengthAndCrossSectionsMeetTheSeries(string condition, double admittance)
    {
        await SolveAsync($"sphere --k 2.2 {condition} --monostatic 0:90:10 --refine 3 --max-levels 0");

        var series = new SphereSeries(2.2, BoundaryCondition.Hard, new(1, 0, 0))
        {
            Admittance = new(0, -2.2 * admittance),
        };
        double scattering =
                4 * Math.PI * SphereSeries.Directions(2000).Average(way => ComplexVectors.Square(series.FarField(way))),
            extinction = 4 * Math.PI / 2.2 * series.FarField(new(1, 0, 0)).Imaginary;
        Assert.Equal(Enumerable.Range(0, 10).Select(step => 10.0 * step), Run.Column("excitations.csv", "azimuth_deg"));
        Assert.All(Run.Column("excitations.csv", "monostatic_ts_db"), strength =>
            Near.Absolute(20 * Math.Log10(series.FarField(new(-1, 0, 0)).Magnitude), strength, 0.15)
        );
        Assert.All(Run.Column("excitations.csv", "scattering_cross_section"), area =>
            Near.Relative(scattering, area, 0.015)
        );
        Assert.All(Run.Column("excitations.csv", "extinction_cross_section"), area =>
            Near.Relative(extinction, area, 0.015)
        );

        // So many excitations are written in binary, and the results alone still give the solution back.
        Directory.Delete(scratch["run/checkpoints"], recursive: true);
        await scratch.AbemAsync("eval", "./run", "--out", "./again");
        Assert.Equal(Run.Values("farfield.csv"), new Results(scratch["again"]).Values("farfield.csv"), (a, b) =>
            (a - b).Magnitude < 1e-12
        );
    }

    [Fact]
    public async Task InThePlaneNoEnergyIsLostAndASourceKeepsItsOwnPower()
    {
        await SolveAsync("square --k 5 --bc hard --direction 1,2 --source 300,0 --degree 2 --tolerance 1e-4");

        Near.Relative(
            Run.Cell("excitations.csv", "extinction_cross_section", 0),
            Run.Cell("excitations.csv", "scattering_cross_section", 0),
            1e-4
        );

        // Far from the body, a line source gives 1 / (8 k rho c) per metre.
        Near.Relative(1 / (8 * 5 * 1.204 * 343), Run.Cell("excitations.csv", "power_w", 1), 1e-2);
    }

    [Fact]
    public async Task GroupsAreEchoedAndTheirResultsOpenWithoutACheckpoint()
    {
        scratch.Write(
            "case.toml",
            """
            k = 3
            bc = "hard"
            direction = [1, 1]
            [[polygon]]
            corners = [[0, 0], [2, 0], [2, 1], [0, 1]]
            name = ["floor", "piston", "lid", "back"]
            [[group]]
            name = "Piston"
            velocity = [0, 1e-3]
            [[group]]
            name = ["floor", "lid"]
            impedance = [400, -100]
            """
        );
        string log = await SolveAsync("./case.toml");

        Assert.Contains(
            "group 'Piston': velocity 0 + 0.001i m/s on 1 m\n  group 'floor': impedance 400 - 100i Pa s/m on 2 m",
            log
        );
        Assert.Contains("group 'back': hard on 1 m, by default", log);
        Assert.Equal(
            [1, 2, 2, 1],
            Run.Summary["settings"]!["conditions"]!.AsArray().Select(part => Math.Round((double)part!["area"]!, 9))
        );
        Directory.Delete(scratch["run/checkpoints"], recursive: true);
        await scratch.AbemAsync("resume", "./run", "--tolerance", "1e-3");
        await scratch.AbemAsync("solve", "./case.toml", "--tolerance", "1e-3", "--out", "./whole");
        Near.Relative(new Results(scratch["whole"]).Values("farfield.csv"), Run.Values("farfield.csv"), 1e-3);
        Assert.Equal([0, 1], Run.Column("farfield.csv", "excitation").Distinct());
    }

    [Fact]
    public async Task ALimitBeforeTheToleranceGivesResultsAndCode3AndResumeGoesOn()
    {
        using var first = new Child(
            scratch["."],
            [Abem, .. "solve circle --k 2.4048 --degree 0 --tolerance 1e-3 --max-elements 100 --out run".Split(' ')]
        );
        Assert.Equal(3, await first.ExitCodeAsync());
        Assert.Contains("The tolerance of 1e-3 is not met", first.Log);
        Assert.Equal(
            ("limit", "combined"),
            ((string)Run.Summary["status"]!, (string)Run.Summary["settings"]!["formulation"]!)
        );

        await scratch.AbemAsync("resume", "./run", "--max-elements", "5000");
        Point3[] ways = CircleSeries.Around(360);
        double error = SphereSeries.RelativeError(
            Run.Values("farfield.csv"),
            ways.Select(new CircleSeries(2.4048, BoundaryCondition.Soft, new(1, 0, 0)).FarField)
        );
        Assert.Equal("tolerance", (string)Run.Summary["stopReason"]!);
        Assert.InRange((double)Run.Summary["estimatedError"]!, error, 1e-3);
    }

    public void Dispose() => scratch.Dispose();

    private Task<string> SolveAsync(string flags) =>
        scratch.AbemAsync(["solve", .. flags.Split(' '), "--out", "./run"]);
}
