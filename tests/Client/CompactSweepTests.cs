using AbemCluster.Fields;
using AbemCluster.Formats.Results;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using AbemCluster.Tests.Support.Known;
using MathNet.Numerics;

namespace AbemCluster.Tests.Client;

public sealed class CompactSweepTests : IDisposable
{
    private readonly Scratch scratch = new();

    private Results Run => new(scratch["run"]);

    [Fact]
    public async Task ALightlyDampedRoomMeetsTheToleranceWhereItWasNeverSolved()
    {
        Point3 size = new(1.3, 0.9, 0),
            source = new(0.2, 0.15, 0);
        scratch.Write("points.csv", "x,y\n1.1,0.8\n0.7,0.3");
        scratch.Write(
            "room.toml",
            """
            bc = "hard"
            [[polygon]]
            corners = [[0, 0], [1.3, 0], [1.3, 0.9], [0, 0.9]]
            name = ["walls", "end", "walls", "walls"]
            [[group]]
            name = "end"
            impedance = 40000
            """
        );

        await SolveAsync(
            "./room.toml --side interior --source 0.2,0.15 --points ./points.csv --frequency log:80:420:300"
        );

        double[] errors = Spectra.InterpolationErrors(Run, "field.csv", (k, points) =>
            Rooms
                .Room(size, k, BoundaryCondition.Hard, 40000, source, points)
                .Right(FieldKind.Near, points)
                .GetAwaiter()
                .GetResult()
        );
        Assert.InRange(errors.Length, 250, 300);
        Assert.InRange(errors.Max(), 0, 1e-2);
        Assert.InRange(Run.Column("field.csv", "spl_db") is var levels ? levels.Max() - levels.Min() : 0, 40, 200);
    }

    [Fact]
    public async Task AResonatorMeetsTheToleranceWhereItWasNeverSolved()
    {
        scratch.Write("jar.toml", Spectra.CaseOf(Outlines.Slot(depth: 0.2, width: 0.04, wall: 0.1, cavity: 0.6)));

        await SolveAsync("./jar.toml --direction 1,0.3 --k log:0.3:3:120");

        // The frequencies next to the strongest echo, and some others.
        double[] ks = Run.Column("excitations.csv", "k"),
            echoes = Run.Column("excitations.csv", "monostatic_ts_db");
        int peak = echoes.IndexOf(echoes[..80].Max());
        var some = ks.Where((_, n) => n % 12 == 5 || Math.Abs(n - peak) < 5);
        await scratch.AbemAsync(
            "solve",
            "./jar.toml",
            "--direction",
            "1,0.3",
            "--k",
            string.Join(',', some),
            "--tolerance",
            "5e-4",
            "--sweep",
            "solve",
            "--out",
            "./right"
        );

        double[] errors = Spectra.InterpolationErrors(Run, "farfield.csv", new Results(scratch["right"]));
        Assert.True(echoes[peak] > echoes[peak + 15] + 6);
        Assert.InRange(errors.Length, 10, 19);
        Assert.InRange(errors.Max(), 0, 1e-2);
        Assert.InRange(Spectra.Solved(Run), 5, 40);
    }

    [Fact]
    public async Task DelaysAndATableAreDividedOutAndAResonanceOfTheStructureIsSolved()
    {
        double[] hertz = Numbers.Series("20:60:41")!;
        scratch.Write("points.csv", "x,y\n300,40");
        scratch.Write("table.csv", "f,re,im\n" + string.Join('\n', hertz.Select((f, n) => $"{f},{1 + (n % 3)},0")));
        scratch.Write(
            "v.csv",
            "f,x,y,re_vx,im_vx,re_vy,im_vy\n"
                + string.Join(
                    '\n',
                    from f in hertz
                    from x in CircleSeries.Around(60)
                    let v = Response(f)
                    select Numbers.FormatRow([
                        f,
                        x.X,
                        x.Y,
                        v.Real * x.X,
                        v.Imaginary * x.X,
                        v.Real * x.Y,
                        v.Imaginary * x.Y,
                    ])
                )
        );

        await SolveAsync(
            "circle --velocity-field ./v.csv --velocity-table ./table.csv --points ./points.csv --sweep interpolate"
        );

        Assert.InRange(Spectra.Solved(Run), 6, 35);
        Assert.Equal(1, Run.Cell("frequencies.csv", "solved", 27));
        Assert.InRange(
            Spectra
                .InterpolationErrors(Run, "field.csv", (k, points) =>
                    [
                        (1 + (Math.Round(Fluid.Air.Frequency(k) - 20) % 3))
                            * Response(Fluid.Air.Frequency(k))
                            * new Complex(0, -Fluid.Air.Impedance)
                            * SpecialFunctions.HankelH1(0, k * points[0].Length)
                            / SpecialFunctions.HankelH1(1, k),
                    ]
                )
                .Max(),
            0,
            1e-2
        );

        static Complex Response(double f) => 1 + (0.004 / new Complex(0.001, 47 - f));
    }

    [Fact]
    public async Task OneResultHasAllTablesAndBandsAndItsReportShowsThem()
    {
        scratch.Write("points.csv", "x,y\n3,0\n0,0\n0,2");

        await SolveAsync(
            "circle --velocity 0.01 --source 4,1 --frequency third-octave:50:125:6 --points ./points.csv --cut xy "
                + "--plane z=0,2:3:2,2:3:2"
        );

        Assert.Equal(
            "bands.csv checkpoints directivity.csv excitations.csv farfield.csv field.csv frequencies.csv history.csv "
                + "plane-0.vtu report.html summary.json surface.vtu",
            string.Join(' ', Run.Entries)
        );
        double[] hertz = Run.Column("frequencies.csv", "frequency_hz"),
            levels = Run.Column("field.csv", "spl_db");
        Assert.Equal(
            Run.Column("frequencies.csv", "solved"),
            Run.Summary["sweep"]!.AsArray().Select(entry => (bool)entry!["solved"]! ? 1.0 : 0)
        );
        Near.Relative(Math.Pow(10, 1.65 + (0.1 / 12)), hertz[0], 1e-12);

        // A pulsating circle's power, and the band at 50 Hz of the source at the first point.
        Near.Relative(
            hertz.Select(f =>
                (Complex)(
                    2e-4
                    * Fluid.Air.Impedance
                    / Fluid.Air.Wavenumber(f)
                    / Math.Pow(SpecialFunctions.HankelH1(1, Fluid.Air.Wavenumber(f)).Magnitude, 2)
                )
            ),
            Run.Column("excitations.csv", "power_w").Where((_, row) => row % 2 == 1).Select(watts => (Complex)watts),
            1e-2
        );
        double sum = 10 * Math.Log10(Enumerable.Range(0, 6).Sum(line => Math.Pow(10, levels[6 * line] / 10)));
        Assert.Equal((50, 6), (Run.Cell("bands.csv", "band_hz", 0), Run.Cell("bands.csv", "lines", 0)));
        Assert.Equal(sum, Run.Cell("bands.csv", "sum_db", 0), 9);
        Assert.Equal(sum - (10 * Math.Log10(6)) - 30.2, Run.Cell("bands.csv", "mean_dba", 0), 0.5);
        Assert.Equal(2 * 3 * 6, Run.Column("bands.csv", "lines").Length);

        await using var browser = await Browser.StartAsync();
        await browser.OpenReportAsync(scratch["run"]);
        await browser.Page.SelectAsync("#response-choice", "point 2, (0, 2, 0) m");
        await browser.UntilAsync($"Math.abs(byId('response-plot').data[1].y[0] - {levels[5]}) < 1e-3");
        Assert.Equal(
            Spectra.Solved(Run),
            await browser.ValueAsync<int>("byId('response-plot').data[0].marker.size.filter(Boolean).length")
        );
        Assert.Equal(
            Run.Cell("bands.csv", "mean_db", 0),
            await browser.ValueAsync<double>("byId('bands-plot').data[0].y[0]"),
            9
        );
        Assert.Equal(
            Run.Cell("directivity.csv", "relative_db", 90),
            await browser.ValueAsync<double>("byId('map-plot').data[0].z[269][0]"),
            3
        );
        Assert.Empty(browser.Errors);
    }

    [Theory]
    [InlineData(10, -70.4)]
    [InlineData(31.5, -39.4)]
    [InlineData(125, -16.1)]
    [InlineData(1000, 0)]
    [InlineData(2500, 1.3)]
    [InlineData(16000, -6.6)]
    public void TheAWeightingHasItsStandardValues(double nominal, double decibels)
    {
        Assert.Equal(nominal, Bands.Nominal(Bands.Of(nominal)));
        Assert.Equal(decibels, Bands.AWeighting(Bands.Frequency(Bands.Of(nominal))), 0.05);
    }

    [Fact]
    public async Task CarriedMeshesSpareLevelsAndSilosChangeNoBit()
    {
        const string Flags = "square --bc hard --k 3:3.4:7 --sweep solve --tolerance 2e-4";
        string log = await SolveAsync(Flags);
        await scratch.RunAsync(Scratch.Built("abem"), ["solve", .. Flags.Split(' '), "--silos", "2", "--out", "silos"]);

        var levels = Run.Column("history.csv", "k").CountBy(k => k).Select(run => run.Value).ToArray();
        Assert.Contains("It starts from the mesh and the solution at k = ", log);
        Assert.True(levels.Min() < levels[0]);
        Assert.Equal(Run.Values("farfield.csv"), new Results(scratch["silos"]).Values("farfield.csv"));
    }

    [Fact]
    public async Task AnInterruptedSweepWritesOnlyWhatItSolvedAndGoesOn()
    {
        // The tight tolerance keeps the sweep going until the signal arrives.
        const string Command = "solve circle --k log:1:12:80 --degree 0 --tolerance 2e-5 --out run";
        using (var abem = new Child(scratch[""], [Scratch.Built("abem"), .. Command.Split(' ')]))
        {
            await abem.WhenAsync("Solving frequency 7 ", () => abem.Send(Signal.Terminate));
            Assert.Equal(130, await abem.ExitCodeAsync());
        }

        Assert.Equal("interrupted", (string?)Run.Summary["status"]);
        Assert.DoesNotContain(0, Run.Column("farfield.csv", "solved"));

        string log = await scratch.AbemAsync("resume", "./run", "--tolerance", "1e-2");

        Assert.DoesNotContain("Solving frequency 6 ", log);
        Assert.InRange(
            Spectra
                .InterpolationErrors(Run, "farfield.csv", (k, ways) =>
                    ways.Select(new CircleSeries(k, BoundaryCondition.Soft, Point3.Axis(0)).FarField)
                )
                .Max(),
            0,
            1e-2
        );
        Assert.DoesNotContain("Solving", await scratch.AbemAsync("resume", "./run"));
    }

    [Fact]
    public async Task ALimitThatStopsTheSamplesIsReportedForWhatIsInterpolated()
    {
        await scratch.AbemAsync(
            exitCode: 3,
            ["solve", .. "square --k log:1:2:30 --tolerance 1e-6 --max-levels 1 --out ./run".Split(' ')]
        );

        Assert.Equal("limit", (string?)Run.Summary["status"]);
        Assert.InRange(Spectra.Solved(Run), 5, 20);
        Assert.All(Run.Column("frequencies.csv", "estimated_error"), error => Assert.True(error > 1e-6));
    }

    [Theory]
    [InlineData("--frequency log:0:10:5", "with positive ends")]
    [InlineData("--frequency third-octave:100:50", "0 < FROM <= TO")]
    [InlineData("--k third-octave:50:100", "--k must be")]
    [InlineData("--k 1,2,3 --sweep interpolate --max-levels 1", "needs positive wavenumbers and a tolerance")]
    [InlineData("--k log:1:2:9 --cluster redis://127.0.0.1:1 --detach", "cannot detach")]
    public async Task BadSweepsAreRefused(string flags, string cause) =>
        Assert.Contains(cause, (await Assert.ThrowsAsync<InputException>(() => SolveAsync($"circle {flags}"))).Message);

    public void Dispose() => scratch.Dispose();

    private Task<string> SolveAsync(string command) =>
        scratch.AbemAsync(["solve", .. command.Split(' '), "--out", "./run"]);
}
