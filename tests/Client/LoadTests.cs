using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Problems;
using AbemCluster.Tests.Support.Known;

namespace AbemCluster.Tests.Client;

public sealed class LoadTests : IDisposable
{
    private const double Hertz = 120,
        K = 2 * Math.PI * Hertz / 343;

    private static readonly Complex Amplitude = new(0.3, 0.4);

    private readonly Scratch scratch = new();

    private Results Run => new(scratch["run"]);

    [Fact]
    public async Task AnOscillatingSphereHasTheFieldOfADipole()
    {
        scratch.Write("points.csv", "0,0,1\n1,2,-2");
        await SolveAsync(
            $"sphere --frequency {Hertz} --velocity 0.3,0.4 --velocity-axis 0,0,5 --cut xz --points ./points.csv "
                + "--tolerance 1e-3"
        );

        Near.Relative(
            Run.Targets("directivity.csv").Select(way => Amplitude * Multipoles.FarField(1, K, way)),
            Run.Values("directivity.csv"),
            1e-3
        );
        Near.Relative(
            Run.Targets("field.csv").Select(x => Amplitude * Multipoles.Field(1, K, x)),
            Run.Values("field.csv", "_total"),
            1e-3
        );
        Near.Absolute(0, VolumeFlow(), 1e-9);
    }

    [Theory]
    [InlineData("v.vtu", 2.5e-4)]
    [InlineData("v.csv", 0)]
    public async Task AnOctupoleOnAForeignMeshHasItsExactField(string name, double sagitta)
    {
        // Linear data on these triangles miss the octupole by 0.1%.
        // The tangential part must have no effect. The monopole gives a volume flow.
        var foreign = Shapes
            .Sphere(splits: sagitta > 0 ? 6 : 4)
            .Mapped(x => new((0.6 * x.X) - (0.8 * x.Z), x.Y, (0.8 * x.X) + (0.6 * x.Z)));
        var writer = new MotionFiles(
            foreign,
            (_, x) => (Amplitude, ((Multipoles.Legendre(3, x.Z) + 0.05) * x) + x.Cross(new(1, 2, 0))),
            Hertz
        );
        _ = name == "v.csv" ? scratch.Write(name, writer.Csv()) : await writer.MeshAsync(scratch, name);

        string log = await SolveAsync(
            $"sphere --velocity-field ./{name} --time-convention plus --cut xz --tolerance 3e-3"
        );

        Near.Relative(
            Run.Targets("directivity.csv")
                .Select(way => Amplitude * (Multipoles.FarField(3, K, way) + (0.05 * Multipoles.FarField(0, K, way)))),
            Run.Values("directivity.csv"),
            3e-3
        );
        Near.Relative(4 * Math.PI * 0.05 * Amplitude, VolumeFlow(), 3e-3);
        Assert.InRange(
            (double)Run.Summary["settings"]!["conditions"]![0]!["loads"]![0]!["distance"]!,
            sagitta / 2,
            sagitta + 1e-9
        );
        Assert.Contains("m from the surface", log);
        Assert.Contains("with a volume flow of 0.18", log);
    }

    [Fact]
    public async Task APlateInABaffleHasRayleighsIntegral()
    {
        scratch.Write(
            "v.csv",
            new MotionFiles(
                Shapes.Screen().Refined(5),
                (_, x) => (1, new(0, 0, double.SinPi(x.X) * double.SinPi(3 * x.Y))),
                400
            ).Csv()
        );
        double k = Fluid.Air.Wavenumber(400);

        await SolveAsync("screen --ground z=0 --velocity-field ./v.csv --cut yz --tolerance 2e-3");

        Near.Relative(
            Run.Targets("directivity.csv")[..180]
                .Select(way =>
                    new Complex(0, -k * Fluid.Air.Impedance / (2 * Math.PI)) * Mode(1, k * way.X) * Mode(3, k * way.Y)
                ),
            Run.Values("directivity.csv")[..180],
            2e-3
        );

        // The integral of sin(n pi x) exp(-iax) from 0 to 1, for an odd n.
        static Complex Mode(int n, double a) =>
            n * Math.PI * (1 + Complex.FromPolarCoordinates(1, -a)) / (Math.Pow(n * Math.PI, 2) - (a * a));
    }

    [Fact]
    public async Task LoadCasesEqualSeparateRunsAndAddUpToTheirSum()
    {
        const string Body = """
            mesh = "cube"
            frequency = 150
            bc = "hard"
            max-levels = 0
            refine = 1
            gmres-tolerance = 1e-10
            time-convention = "minus"
            [[group]]
            name = "front"
            facing = [1, 0, 0]
            """;
        string[] loads =
        [
            "velocity = 0.1\nvelocity-axis = [1, 1, 0]\n",
            "velocity-table = 'v.csv'\n",
            "bc = 'hard'\n[[source]]\nposition = [2, 0, 0]\npower = 1e-3\nphase = 30\n",
        ];
        scratch.Write("v.csv", "frequency_hz,re,im\n100,1,0\n200,0,1");
        List<Complex[]> separate = [];
        foreach (string load in loads)
        {
            separate.Add(await FarFieldAsync($"{Body}\n{load}"));
        }

        var together = (
            await FarFieldAsync(
                $"sum = true\n{Body}\n{loads[0]}case = 'cone'\n[[group]]\nname = 'front'\n{loads[1]}case = "
                    + $"'dome'\n{loads[2][12..]}case = 'fan'"
            )
        )
            .Chunk(360)
            .ToArray();

        Assert.Equal(
            ["cone", "dome", "fan", "sum"],
            Run.Summary["excitations"]!.AsArray().Select(one => (string?)one!["name"])
        );
        Assert.All(separate.Zip(together), pair => Near.Relative(pair.First, pair.Second, 1e-3));
        Near.Relative(ComplexVectors.Sum([.. together[..3].Select(one => one.AsMemory())]), together[3], 1e-8);
        Near.Relative(0.1 / Math.Sqrt(2), VolumeFlow(), 1e-12);

        async Task<Complex[]> FarFieldAsync(string text)
        {
            scratch.Write("case.toml", text);
            await SolveAsync("./case.toml");
            return Run.Values("farfield.csv");
        }
    }

    [Fact]
    public async Task TheReportShowsALoadCasesNameAsText()
    {
        const string Name = "<b>fan</b> &lt;";
        scratch.Write("case.toml", $"mesh = 'circle'\nk = 1\n[[source]]\nposition = [2, 0]\ncase = '{Name}'");
        await SolveAsync("./case.toml --direction 1,0");

        await using var browser = await Browser.StartAsync();
        await browser.OpenReportAsync(scratch["run"]);

        Assert.Equal(
            $"excitation 0|{Name}",
            await browser.ValueAsync<string>(
                "[...document.querySelectorAll('#pattern .legendtext')].map(text => text.textContent).join('|')"
            )
        );
    }

    [Theory]
    [InlineData("sphere", "0,0,0", 4 * Math.PI)]
    [InlineData("circle", "0,0", 2 * Math.PI)]
    public async Task ASourcesFlowAndPowerAreThoseOfASmallPulsatingBody(string shape, string centre, double area)
    {
        // Outside, the body scatters minus the field of a source within it.
        await SolveAsync($"{shape} --k 0.002 --velocity 0,{1 / area}");
        var (pulsating, watts) = (Run.Values("farfield.csv")[0], Run.Cell("excitations.csv", "power_w", 0));

        await SolveAsync($"{shape} --k 0.002 --source {centre} --volume-velocity 0,1");
        Near.Relative(pulsating, -Run.Values("farfield.csv")[0], 1e-3);
        await SolveAsync($"{shape} --k 0.002 --source {centre} --power {watts} --phase 90");
        Near.Relative(pulsating, -Run.Values("farfield.csv")[0], 1e-3);
    }

    [Fact]
    public async Task AnImpedanceTableGivesEachFrequencyItsValue()
    {
        scratch.Write("z.csv", "frequency_hz,re,im\n50,400,-800\n150,200,0");

        await SolveAsync("circle --frequency 50,100 --impedance-table ./z.csv --time-convention plus --tolerance 1e-3");

        var exact =
            from one in new[]
            {
                (Hertz: 50, Impedance: new Complex(400, 800)),
                (Hertz: 100, Impedance: new Complex(300, 400)),
            }
            let k = Fluid.Air.Wavenumber(one.Hertz)
            let series = new CircleSeries(k, BoundaryCondition.Hard, Point3.Axis(0))
            {
                Admittance = new Complex(0, -k * Fluid.Air.Impedance) / one.Impedance,
            }
            from way in CircleSeries.Around(360)
            select series.FarField(way);
        Near.Relative(exact, Run.Values("farfield.csv"), 1e-3);
    }

    [Fact]
    public async Task AnAxisIsMirroredInAPlaneOfSymmetryWhetherOrNotTheMeshIsCompleted()
    {
        scratch.Write(
            "half.toml",
            "k = 2\nsymmetry = 'x=0'\nvelocity-axis = [1, 1]\n[[polygon]]\ncorners = [[1, 0], [2, 0], [2, 1]]"
        );

        await SolveAsync("./half.toml --tolerance 1e-3");
        Complex[] folded = Run.Values("farfield.csv");
        await SolveAsync("./half.toml --tolerance 1e-3 --direction 1,0");

        Near.Relative(folded, Run.Values("farfield.csv")[360..], 2e-3);
    }

    [Fact]
    public async Task MonostaticWavesComeFromEachElevation()
    {
        await SolveAsync("cube --k 2 --monostatic 0,90 --monostatic-elevation 0:90:3 --max-levels 0");

        Assert.Equal([0, 0, 45, 45, 90, 90], Run.Column("excitations.csv", "elevation_deg"));
        Assert.Equal(0, (Run.Targets("excitations.csv")[3] + new Point3(0, 1, 1).Unit()).Length, 12);

        // A cube looks the same along each axis.
        Assert.Equal(
            Run.Cell("excitations.csv", "monostatic_ts_db", 0),
            Run.Cell("excitations.csv", "monostatic_ts_db", 4),
            2
        );
    }

    [Theory]
    [InlineData("box = [[0, 0, 1], [1, 1, 1]]", 1, false)]
    [InlineData("near = [0.5, 0.1, 1.2]", 0.25, false)]
    [InlineData("ball = [0.5, 0.5, 1, 0.4]\nfacing = [0, 0, 1, 5]", 1, true)]
    public async Task AGroupByPositionHasWholeElementsAndSaysIfThatMatters(string keys, double area, bool isJagged)
    {
        scratch.Write(
            "case.toml",
            $"mesh = 'cube'\nk = 1\nmax-levels = 0\n[[group]]\nname = 'lid'\nvelocity = 1\n{keys}"
        );

        string log = await SolveAsync("./case.toml");

        Near.Relative(area, VolumeFlow(), 1e-12);
        Assert.Equal(isJagged, log.Contains("made of whole elements", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("sphere --velocity-field ./v.csv", " m from the surface. ")]
    [InlineData("cube --velocity-field ./v.csv --velocity-unit mm", "v.csv has no data near the surface at (")]
    [InlineData(
        "cube --velocity-field ./v.csv --frequency 100,150",
        "v.csv has no data at 150 Hz. The nearest of its 2 frequencies is 100 Hz"
    )]
    [InlineData(
        "cube --velocity-field ./v.csv --velocity-axis 1,0,0",
        "--velocity-axis needs a velocity with no velocity-field"
    )]
    [InlineData("cube --velocity-field ./v.csv --bc hard", "--bc cannot be combined with --velocity-field")]
    [InlineData("cube --k 1 --symmetry x=0 --velocity-axis 1,0,0", "moves across it")]
    [InlineData("cube --k 1 --impedance 1 --impedance-table ./v.csv", "cannot be combined with --impedance-table")]
    [InlineData("circle --k 1 --velocity-axis 1,0,1", "the mesh is 2D")]
    [InlineData("cube --velocity-field ./v.vtk", "Save it as .vtu")]
    [InlineData("cube --k 1 --power 1", "--power needs --source")]
    [InlineData("cube --k 1 --source 2,0,0 --power 1 --volume-velocity 1", "cannot be combined with --power")]
    [InlineData("cube --k 0 --source 2,0,0 --power 1", "need a positive frequency")]
    [InlineData("cube --k 1 --source 2,0,0 --sum", "--sum needs at least two")]
    [InlineData("cube --k 1 --source 2,0,0 --source 0.5,0.5,0.5 --sum", "lie in different fluids")]
    [InlineData("./case.toml", "The group 'none' is empty")]
    public async Task BadLoadsAreRefusedWithThePlaceBeforeAnythingIsWritten(string command, string cause)
    {
        scratch.Write("v.csv", new MotionFiles(Shapes.Cube().Refined(2), (_, x) => (1, x), 100, 250).Csv());
        scratch.Write("v.vtk", "# vtk DataFile Version 3.0");
        scratch.Write("case.toml", "mesh = 'cube'\nk = 1\n[[group]]\nname = 'none'\nvelocity = 1\nball = [5, 5, 5, 1]");

        Assert.Contains(cause, (await Assert.ThrowsAsync<InputException>(() => SolveAsync(command))).Message);
        Assert.False(Directory.Exists(scratch["run"]));
    }

    public void Dispose() => scratch.Dispose();

    private Task<string> SolveAsync(string command) =>
        scratch.AbemAsync(["solve", .. command.Split(' '), "--out", "./run", "--force"]);

    private Complex VolumeFlow() =>
        Run.Summary["excitations"]![0]!["volumeFlow"] is var pair ? new((double)pair![0]!, (double)pair[1]!) : default;
}
