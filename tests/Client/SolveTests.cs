using System.Diagnostics;
using System.Globalization;
using AbemCluster.Adaptivity;
using AbemCluster.Formats.Results;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Client;

/// <summary>The abem executable, as a process of its own.</summary>
public sealed class SolveTests : IDisposable
{
    private static readonly string Abem = Scratch.Built("abem");
    private static readonly string[] ResultFiles =
    [
        "checkpoints",
        "excitations.csv",
        "farfield.csv",
        "field.csv",
        "history.csv",
        "report.html",
        "summary.json",
        "surface.vtu",
    ];

    private readonly Scratch scratch = new();

    [Fact]
    public async Task TheMainJobShowsEachLevelAndLeavesItsResults()
    {
        var (output, log) = await scratch.RunAsync(Abem, "solve", "lshape", "--k", "8", "--direction", "-1,1,0");

        var results = new Results(scratch["results/lshape"]);
        double[] elements = results.Column("history.csv", "elements"),
            eta = results.Column("history.csv", "eta2");
        Assert.Equal(ResultFiles, results.Entries);
        Assert.Empty(output);
        Assert.All(elements.Index(), level => Assert.Matches($@"(?m)^ +{level.Index} +{level.Item} ", log));
        Assert.Equal(
            "k,level,elements,unknowns,eta2,marked,iterations,condition,"
                + "assemble_s,solve_s,estimate_s,refine_s,matrix_bytes",
            results.Header("history.csv")
        );
        var summary = results.Summary;
        Assert.InRange((double)summary["estimatedError"]!, 1e-3, 1e-2);

        // The optical theorem: a soft body absorbs nothing.
        Near.Relative(
            results.Column("excitations.csv", "extinction_cross_section")[0],
            results.Column("excitations.csv", "scattering_cross_section")[0],
            1e-2
        );
        Assert.Equal(
            (1, "finished", elements[^1], eta[^1]),
            (
                (int)summary["formatVersion"]!,
                (string)summary["status"]!,
                (double)summary["elements"]!,
                (double)summary["eta2"]!
            )
        );
        Assert.Equal(
            (8, 0.4, 1e-2),
            (
                (int)summary["settings"]!["k"]!,
                (double)summary["settings"]!["theta"]!,
                (double)summary["settings"]!["tolerance"]!
            )
        );

        // The default cut starts forward and is half way round at the back.
        double[] y = results.Column("farfield.csv", "y");
        Assert.Equal(360, y.Length);
        Near.Relative(Math.Sqrt(0.5), y[0], 1e-15);
        Near.Relative(-Math.Sqrt(0.5), y[180], 1e-15);
    }

    [Theory]
    [InlineData(BoundaryCondition.Soft)]
    [InlineData(BoundaryCondition.Hard)]
    public async Task TheFilesHoldTheLibrarysValuesInTheOrderAskedFor(BoundaryCondition condition)
    {
        Point3[] targets = [new(0, 0, 2), new(-3, 0.5, 0), new(0.3, 0.4, 1.00001)];
        PlaneWave[] waves = [new(new(1, 0, 0)), new(new(0, -2, -1))];
        scratch.Write("targets.csv", "x,y,z\n0,0,2\n-3,0.5,0\n0.3,0.4,1.00001\n");
        double wavenumber = 2 * Math.PI * 150 / 343;

        // In a locale with decimal commas, and with a number of threads of its own.
        await scratch.RunAsync(
            "env",
            [
                "LC_ALL=de_DE.UTF-8",
                "DOTNET_PROCESSOR_COUNT=5",
                Abem,
                "solve",
                "cube",
                "--frequency",
                "150",
                "--bc",
                $"{condition}",
                "--direction",
                "1,0,0",
                "--direction",
                "0,-2,-1",
                "--marking",
                "doerfler",
                "--theta",
                "0.7",
                "--refine",
                "1",
                "--max-levels",
                "2",
                "--far-field",
                "targets.csv",
                "--points",
                "targets.csv",
                "--out",
                "o",
            ]
        );

        var results = new Results(scratch["o"]);
        var solution = await AdaptiveSolver.SolveAsync(
            new(Shapes.Cube(), wavenumber, condition, waves) { Equation = Equation.Auto },
            new()
            {
                Marking = MarkingStrategy.Doerfler,
                Theta = 0.7,
                InitialRefinements = 1,
                MaxLevels = 2,
            }
        );
        Complex[] far = [.. solution.FarField(targets, 0), .. solution.FarField(targets, 1)];
        Complex[] near = [.. solution.ScatteredField(targets, 0), .. solution.ScatteredField(targets, 1)];
        var incident = waves.SelectMany(wave =>
            targets.Select(x => Complex.FromPolarCoordinates(1, wavenumber * wave.Direction.Dot(x)))
        );
        Assert.Equal("k,excitation,x,y,z,re,im,ts_db", results.Header("farfield.csv"));
        Assert.Equal(
            "k,excitation,x,y,z,re_scattered,im_scattered,re_total,im_total,spl_db,inside",
            results.Header("field.csv")
        );
        Assert.Equal([0, 0, 0, 1, 1, 1], results.Column("farfield.csv", "excitation"));
        Assert.Equal(far, results.Values("farfield.csv"));
        Assert.Equal(far.Select(value => 20 * Math.Log10(value.Magnitude)), results.Column("farfield.csv", "ts_db"));
        Assert.Equal(near, results.Values("field.csv", "_scattered"));
        Assert.Equal(near.Zip(incident, Complex.Add), results.Values("field.csv", "_total"));

        var (read, _) = await scratch.RunAsync(
            "/usr/bin/python3",
            "-c",
            """
            import meshio, numpy
            m = meshio.read("o/surface.vtu")
            a, b, c = m.points[m.cells_dict["triangle"]].transpose(1, 0, 2)
            data = {**m.point_data, **{name: blocks[0] for name, blocks in m.cell_data.items()}}
            volume, density = (numpy.cross(a, b) * c).sum() / 6, data["density_im_1"]
            print(len(a), volume, data["indicator"].sum(), len(density), density[5])
            """
        );
        double[] expected =
        [
            solution.Mesh.ElementCount,
            1,
            solution.EtaSquared,
            condition == BoundaryCondition.Hard ? solution.Mesh.Vertices.Count : solution.Density(1).Count,
            solution.Density(1)[5].Imaginary,
        ];
        Assert.All(expected.Index(), value =>
            Near.Relative(value.Item, double.Parse(read.Split(' ')[value.Index], CultureInfo.InvariantCulture), 1e-12)
        );
    }

    [Theory]
    [InlineData("ball.msh", "soft")]
    [InlineData("ball.stl", "hard")]
    [InlineData("ball.obj", "hard")]
    public async Task AUsersSphereScattersAsTheSeriesSays(string name, string condition)
    {
        scratch.Write("ball.geo", "SetFactory(\"OpenCASCADE\"); Sphere(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.2;\n");
        await scratch.RunAsync("gmsh", "ball.geo", "-2", "-o", name == "ball.msh" ? name : "ball.stl");
        if (name == "ball.obj")
        {
            await scratch.RunAsync(
                "/usr/bin/python3",
                "-c",
                "import meshio; meshio.read('ball.stl').write('ball.obj')"
            );
        }

        await scratch.AbemAsync(
            "solve",
            scratch[name],
            "--k",
            "1.5",
            "--bc",
            condition,
            "--max-levels",
            "1",
            "--out",
            "./results/ball"
        );

        var results = new Results(scratch["results/ball"]);
        var series = new SphereSeries(1.5, Enum.Parse<BoundaryCondition>(condition, ignoreCase: true), new(1, 0, 0));
        var exact = results
            .Column("farfield.csv", "x")
            .Zip(results.Column("farfield.csv", "y"), (x, y) => series.FarField(new(x, y, 0)));
        Assert.InRange(SphereSeries.RelativeError(results.Values("farfield.csv"), exact), 0, 2e-2);
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    [InlineData("HUP")]
    public async Task ASignalKeepsTheLastFinishedLevel(string signal)
    {
        using var run = await StartLongRunAsync("--out", "o");

        await scratch.RunAsync("bash", "-c", $"kill -{signal} {run.Id}");
        string log = await run.StandardError.ReadToEndAsync();
        await run.WaitForExitAsync();

        var results = new Results(scratch["o"]);
        double[] eta = results.Column("history.csv", "eta2");
        var undisturbed = await AdaptiveSolver.SolveAsync(
            Runs.LShape(2, BoundaryCondition.Soft),
            new() { MaxLevels = eta.Length - 1 }
        );
        Assert.Equal((130, "interrupted"), (run.ExitCode, (string)results.Summary["status"]!));
        Assert.Contains("Results are in o", log);
        Assert.Equal(ResultFiles, results.Entries);
        Assert.Equal(undisturbed.EtaSquared, (double)results.Summary["eta2"]!);
        Assert.Equal(undisturbed.FarField([Runs.IntoNotch])[0], results.Values("farfield.csv")[0]);
    }

    [Fact]
    public async Task ARunOutlastsASuspensionLongerThanOrleansDefaultTimeOut()
    {
        using var run = await StartLongRunAsync("--max-elements", "2500", "--out", "o");

        await scratch.RunAsync("bash", "-c", $"kill -STOP {run.Id}; sleep 35; kill -CONT {run.Id}");
        await run.WaitForExitAsync();

        Assert.Equal((0, "max-elements"), (run.ExitCode, (string)new Results(scratch["o"]).Summary["stopReason"]!));
    }

    [Fact]
    public async Task ACompressedRunEndsCleanlyWhenMemoryIsShort()
    {
        const string Flags =
            "--matrix compressed --compression-tolerance 1e-5 --preconditioner bisection --max-memory 0.01 "
            + "--max-levels 99";

        string log = await scratch.AbemAsync(["solve", "cube", "--k", "2", "--out", "./o", .. Flags.Split(' ')]);

        var summary = new Results(scratch["o"]).Summary;
        var settings = summary["settings"]!;
        var plain = await AdaptiveSolver.SolveAsync(
            new(Shapes.Cube(), 2, BoundaryCondition.Soft, new PlaneWave(new(1, 0, 0))),
            new()
            {
                Matrix = MatrixForm.Compressed,
                CompressionTolerance = 1e-5,
                Preconditioner = Preconditioner.Bisection,
                MaxLevels = (int)summary["level"]!,
            }
        );
        Assert.Equal(("memory", plain.EtaSquared), ((string)summary["stopReason"]!, (double)summary["eta2"]!));
        Assert.Matches(@"warning: Level \d+ has .* need .* MiB of memory; 10.2 MiB is available", log);
        Assert.Equal(
            ("compressed", 1e-5, "bisection"),
            (
                (string)settings["matrix"]!,
                (double)settings["compressionTolerance"]!,
                (string)settings["preconditioner"]!
            )
        );
    }

    [Fact]
    public async Task EarlierResultsStayUntilNewOnesAreWhole()
    {
        string[] quick = ["solve", "cube", "--k", "1", "--max-levels", "0"];
        await scratch.RunAsync(Abem, quick);
        var results = new Results(scratch["results/cube"]);
        string before = results.Summary.ToJsonString();

        using (var killed = await StartLongRunAsync("--out", "results/cube", "--force"))
        {
            // While it runs: its silo listens on no port, and another run starts beside it.
            Assert.Empty(Listening.Of(killed.Id));
            await scratch.RunAsync(Abem, quick);
            killed.Kill();
            await killed.WaitForExitAsync();
        }

        Assert.Equal(before, results.Summary.ToJsonString());
        Assert.Equal("cube", (await StoredRun.OfResultsAsync(scratch["results/cube"], Assert.Fail)).Name);
        Assert.Equal("lshape", (await StoredRun.LatestAsync(scratch["results/cube"], Assert.Fail)).Name);
        Assert.Equal(ResultFiles, results.Entries);
        Assert.Equal(ResultFiles, new Results(scratch["results/cube-2"]).Entries);

        await scratch.RunAsync(Abem, [.. quick, "--refine", "1", "--out", "results/cube", "--force"]);
        Assert.Equal([96], results.Column("history.csv", "elements"));
        Assert.Equal(["run3-level0000.abem"], new Results(scratch["results/cube/checkpoints"]).Entries);
    }

    [Fact]
    public async Task DoubtfulResultsComeWithWarnings()
    {
        scratch.Write("sheet.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n");

        var (_, log) = await scratch.RunAsync(
            Abem,
            "solve",
            "sheet.obj",
            "--k",
            "9",
            "--max-levels",
            "1",
            "--out",
            "o"
        );

        string[] notes = [.. new Results(scratch["o"]).Summary["notes"]!.AsArray().Select(note => (string)note!)];
        Assert.Collection(
            notes,
            note => Assert.Contains("solved as a thin screen", note),
            note => Assert.Contains("wavelengths long", note)
        );
        Assert.All(notes, note => Assert.Contains(note, log));
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>Returns once level 3 is on the screen. The time limit ends the process should a test not.</summary>
    private async Task<Process> StartLongRunAsync(params string[] flags)
    {
        // A test runner in the background passes on ignored signals.
        var run = scratch.Start(
            "env",
            [
                "--default-signal=INT,HUP",
                Abem,
                "solve",
                "lshape",
                "--k",
                "2",
                "--direction",
                "-1,1,0",
                "--max-time",
                "120",
                .. flags,
            ]
        );
        string? line;
        do
        {
            line = await run.StandardError.ReadLineAsync();
            Assert.NotNull(line);
        } while (!line.StartsWith("    3 ", StringComparison.Ordinal));
        return run;
    }
}
