using System.Text.RegularExpressions;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Formats;

public sealed class ReportTests : IAsyncLifetime, IDisposable
{
    private readonly Scratch scratch = new();
    private Browser browser = null!;

    public async Task InitializeAsync() => browser = await Browser.StartAsync();

    [Fact]
    public async Task ItDrawsTheSeriesFieldAndAMeshThatCanBeTurnedAndRecoloured()
    {
        var series = new SphereSeries(2, BoundaryCondition.Hard, new(1, 0, 0));
        await SolveAndOpenAsync("sphere", "--k", "2", "--bc", "hard", "--tolerance", "2e-2");

        var results = new Results(scratch["run"]);
        Assert.Equal(
            results.Column("history.csv", "eta2"),
            await browser.ValueAsync<double[]>("byId('convergence').data[0].y")
        );
        Near.Relative(
            results.Column("history.csv", "solve_s").Sum(),
            (await browser.ValueAsync<double[]>("byId('cost').data[1].y")).Sum(),
            1e-6
        );
        Assert.Matches(
            @"(?s)1 closed body in 3D, 2 m across.*Sound-hard.*plane wave along \(1, 0, 0\).*tolerance is met",
            await browser.TextAsync("facts")
        );
        double[] pattern = await browser.ValueAsync<double[]>("byId('pattern').data[0].r.slice(0, -1)");
        Near.Relative(
            CircleSeries.Around(pattern.Length).Select(way => (Complex)series.FarField(way).Magnitude),
            pattern.Select(level => (Complex)Math.Pow(10, level / 20)),
            2e-2
        );

        await browser.Page.SelectAsync("#slice-choice", "scattered pressure");
        var slice = await browser.ValueAsync<double?[][]>(
            "(({z, x0, dx, y0, dy}) => z.flatMap((row, j) => row.map((value, i) => [x0 + i * dx, y0 + j * dy, "
                + "value])))(byId('slice').data[0])"
        );
        var cells = slice
            .Where((_, index) => index % 7 == 0)
            .Select(cell => (Place: new Point3(cell[0]!.Value, cell[1]!.Value, 0), Value: cell[2]))
            .ToLookup(cell =>
                cell.Place.Length < 0.95 ? -1
                : cell.Place.Length > 1 ? 1
                : 0
            );
        Assert.Equal([null], cells[-1].Select(cell => cell.Value).Distinct());
        Near.Relative(
            cells[1].Select(cell => (Complex)series.Scattered(cell.Place).Real),
            cells[1].Select(cell => (Complex)cell.Value!.Value),
            2e-2
        );

        // Each element's pieces have its indicator.
        int cuts = await browser.ValueAsync<int>("JSON.parse(byId('run-data').textContent).surface.cuts");
        await AssertTurnsAndRecoloursAsync(cuts * cuts * (int)results.Summary["elements"]!);
        Near.Relative(
            cuts * cuts * (double)results.Summary["eta2"]!,
            await browser.ValueAsync<double>(
                "byId('surface').data[0].intensity.reduce((sum, log) => sum + 10 ** log, 0)"
            ),
            1e-5
        );
        AssertQuiet();
    }

    [Fact]
    public async Task CurvedElementsAreDrawnOnTheTrueSurfaceWithTheFieldWithinThem()
    {
        const string Flags = "--surface auto --degree 2 --max-levels 0 --quadrature-tolerance 1e-4";
        var series = new SphereSeries(1, BoundaryCondition.Hard, new(1, 0, 0));
        await SolveAndOpenAsync($"sphere --k 1 --bc hard --refine 1 {Flags}".Split(' '));

        var (points, pressure) = await DrawnAsync("surface", 0, "intensity");
        Near.Relative(
            points.Select(at => (Complex)(series.Scattered(at) + Complex.FromPolarCoordinates(1, at.X)).Magnitude),
            pressure.Select(value => (Complex)value),
            5e-3
        );
        int[][] pieces = await browser.ValueAsync<int[][]>(
            "(({i, j, k}) => Array.from(i, (_, n) => [i[n], j[n], k[n]]))(byId('surface').data[0])"
        );
        double volume = pieces.Sum(at => points[at[0]].Cross(points[at[1]]).Dot(points[at[2]])) / 6;
        Near.Relative(4 * Math.PI / 3, volume, 2e-3);
        var (edges, _) = await DrawnAsync("surface", 1, "x");
        Assert.All(edges, point => Assert.Equal(1, point.Length, 1e-6));
        Assert.Equal(120, await browser.ValueAsync<int>("byId('surface').data[1].x.filter(Number.isNaN).length"));
        var (outline, _) = await DrawnAsync("slice", 1, "x");
        Assert.All(outline.Chunk(2), ends => Assert.Equal(1, (0.5 * (ends[0] + ends[1])).Length, 2e-3));
        AssertQuiet();
    }

    [Fact]
    public async Task ACurvedLineHasTheFieldAlongItAndARingAtEachVertex()
    {
        var series = new CircleSeries(2, BoundaryCondition.Hard, new(1, 0, 0));
        await SolveAndOpenAsync("circle --k 2 --bc hard --surface auto --degree 3 --max-levels 0".Split(' '));

        var (points, pressure) = await DrawnAsync("surface", 1, "marker.color");
        Near.Relative(
            points.Select(at => (Complex)(series.Scattered(at) + Complex.FromPolarCoordinates(1, 2 * at.X)).Magnitude),
            pressure.Select(value => (Complex)value),
            1e-3
        );
        var (rings, _) = await DrawnAsync("surface", 2, "x");
        Assert.Equal(16, rings.Distinct().Count());
        AssertQuiet();
    }

    [Fact]
    public async Task ASweepOfACurveShowsItsValuesAndNamesStayText()
    {
        const string Group = "</script><img src=x onerror=alert(1)><!--{{plotly}}",
            Name = "<b>&amp;.toml";
        scratch.Write(
            Name,
            $"k = [2, 1]\nmonostatic = '0:90:3'\n[[polygon]]\ncorners = [[0, 0], [1, 0], [0, 1]]\nname = "
                + $"'{Group}'\n[[group]]\nname = '{Group}'\nimpedance = 400\n"
        );
        await SolveAndOpenAsync(scratch[Name], "--max-levels", "3");

        double[] echoes = new Results(scratch["run"]).Column("excitations.csv", "monostatic_ts_db");
        Assert.Equal([echoes[4], echoes[1]], await browser.ValueAsync<double[]>("byId('sweep-plot').data[1].y"));
        Assert.Equal("1,2", await browser.ValueAsync<string>("byId('sweep-plot').data[1].x.join()"));
        Assert.Equal(echoes[3..], await browser.ValueAsync<double[]>("byId('monostatic').data[0].y"));
        Assert.Equal("0 | 45 | 90", await EchoLineAsync(0, 45, 90));
        Assert.Equal(scratch[Name], await browser.TextAsync("name"));
        Assert.Contains("</script><img src=x", await browser.TextAsync("facts"));
        Assert.Equal(0, await browser.ValueAsync<int>("document.querySelectorAll('img, b').length"));
        Assert.All(
            await browser.ValueAsync<string[]>("[...document.querySelectorAll('#parts a')].map(link => link.href)"),
            link => Assert.True(File.Exists(new Uri(link).LocalPath))
        );
        AssertQuiet();
    }

    [Fact]
    public async Task ASweepInHertzShowsWhatEachRunMissedAndItsPartsShareThePlots()
    {
        const string Flags = "--frequency 100,3000,250 --monostatic -60:60:9 --tolerance 5e-2 --max-elements 40";
        await scratch.AbemAsync(exitCode: 3, $"solve square {Flags} --out ./run".Split(' '));
        await browser.OpenReportAsync(scratch["run"]);

        Assert.Equal("tolerance missed", (await browser.TextAsync("status")).Trim());
        Assert.Matches(
            @"^100 Hz\s+finished.*\n3000 Hz\s+tolerance missed.*\n250 Hz\s+finished",
            await browser.TextAsync("parts")
        );
        Assert.Contains("warning: At 3000 Hz: The tolerance of 5e-2 is not met", await browser.TextAsync("notes"));
        Assert.Equal("100,250,3000", await browser.ValueAsync<string>("byId('sweep-plot').data[0].x.join()"));
        Assert.Equal(
            "-60 -45 -30 -15 0 15 30 45 60",
            await browser.ValueAsync<string>("byId('monostatic').data[1].x.join(' ')")
        );
        Assert.Equal("170 180 190", await EchoLineAsync(190, 170, 180));
        Assert.Equal("-2 -1 0 1 | 10 11 | 90", await EchoLineAsync(0, 1, 10, 11, 90, 358, 359));
        AssertQuiet();

        Directory.Delete(scratch["run/run1-k0002"], recursive: true);
        await scratch.AbemAsync(exitCode: 1, "eval", "./run", "--out", "./gap");
        await browser.OpenReportAsync(scratch["gap"]);
        Assert.Matches("^[^,]+,,[^,]+$", await browser.ValueAsync<string>("byId('sweep-plot').data[0].y.join()"));
        Assert.Contains("error: At 250 Hz:", await browser.TextAsync("notes"));

        string part = scratch["run/run1-k0001"];
        await browser.OpenReportAsync(part);
        Assert.Equal("3000 Hz, 2 of 3: square", await browser.TextAsync("name"));
        Assert.Equal("tolerance missed", (await browser.TextAsync("status")).Trim());
        Assert.Empty(browser.Errors);

        File.Delete(scratch["run/run1-plotly.js"]);
        await browser.Page.ReloadAsync();
        await browser.UntilAsync("byId('no-plots').innerText.includes('need the file ../run1-plotly.js')");
    }

    [Fact]
    public async Task TheSliceHasTheScreenAndThePointsAndThePatternHasTheLevelsOfItsTable()
    {
        // The source lies on a point of the slice's grid, but for rounding.
        scratch.Write("points.csv", "x,y,z\n0.5,0.3,1\n0.2,0.9,-1\n50,0,0\n");
        const string Flags = "--source 0.5,0.3,0.1 --plane y=0.3,-0.4:1.4:3,-1.4:1.6:3 --points ./points.csv --cut xz";
        await SolveAndOpenAsync($"screen --k 2 --bc hard --refine 1 --max-levels 0 {Flags}".Split(' '));

        var results = new Results(scratch["run"]);
        double[] levels = results.Column("field.csv", "spl_db");
        Assert.Equal(
            [$"0 0.5 0.3 1 {levels[0]:F2}", $"1 0.2 0.9 -1 {levels[1]:F2}", $"2 50 0 0 {levels[2]:F2}"],
            (await browser.TextAsync("points")).Replace('\t', ' ').Trim().Split('\n')
        );
        Assert.Equal(
            "0.5,0.2 1,-1 circle,diamond",
            await browser.ValueAsync<string>("(t => `${t.x} ${t.y} ${t.marker.symbol}`)(byId('slice').data[2])")
        );
        Assert.Contains("leaves out 1 of the listed points", await browser.TextAsync("slice-caption"));
        double[][] screen = await browser.ValueAsync<double[][]>(
            "['x', 'y'].map(name => byId('slice').data[1][name].filter(Number.isFinite))"
        );
        Assert.Equal(0, screen[0].Min(), 1e-6);
        Assert.Equal(1, screen[0].Max(), 1e-6);
        Assert.All(screen[1], z => Assert.Equal(0, z, 1e-6));

        await browser.Page.SelectAsync("#slice-choice", "sound pressure level");
        Assert.Equal(levels[0], await browser.ValueAsync<double>("byId('slice').data[0].z[72][45]"), 0.05);
        Assert.Contains("as spl_1m_db in directivity.csv.", await browser.TextAsync("pattern-caption"));
        double[] pattern = await browser.ValueAsync<double[]>("byId('pattern').data[0].customdata");
        Assert.All(results.Column("directivity.csv", "spl_1m_db").Index(), cell =>
            Assert.Equal(cell.Item, pattern[2 * cell.Index], 0.05)
        );
        AssertQuiet();
    }

    [Fact]
    public async Task ARunThatIsOutOfMemoryIsNotFinishedAndANullBelowThePatternsFloorIsNoted()
    {
        // A hard slit scatters nothing along itself, and nothing at all of a wave that runs along it.
        const string Flags = "--direction 0,1 --direction 1,0 --marking uniform --max-time 600 --matrix dense";
        await SolveAndOpenAsync($"slit --k 0.01 --bc hard {Flags} --max-memory 0.001".Split(' '));

        double floor = (5 * Math.Ceiling(new Results(scratch["run"]).Column("farfield.csv", "ts_db").Max() / 5)) - 50;
        Assert.Equal("out of memory", (await browser.TextAsync("status")).Trim());
        Assert.Matches(
            $@"as ts_db in farfield.csv\..* The centre is {floor} dB, and lower levels are drawn there",
            await browser.TextAsync("pattern-caption")
        );
        AssertQuiet();
    }

    [Fact]
    public async Task ARoomHasNoPatternAndShowsItsWarnings()
    {
        await SolveAndOpenAsync("square", "--k", "2", "--side", "interior", "--source", "0.5,0.5", "--max-levels", "0");

        Assert.True(await browser.ValueAsync<bool>("byId('directivity').hidden"));
        Assert.Contains("no --points are given", await browser.TextAsync("notes"));
        AssertQuiet();
    }

    public Task DisposeAsync() => browser.DisposeAsync().AsTask();

    public void Dispose() => scratch.Dispose();

    private async Task SolveAndOpenAsync(params string[] arguments)
    {
        await scratch.AbemAsync(["solve", .. arguments, "--out", "./run"]);
        await browser.OpenReportAsync(scratch["run"]);
    }

    /// <summary>The points of a plot's trace but for its gaps, and one of its arrays at them.</summary>
    private async Task<(Point3[] Points, double[] Values)> DrawnAsync(string plot, int trace, string array)
    {
        double[][] rows = await browser.ValueAsync<double[][]>(
            $"(t => Array.from(t.x, (x, n) => [x, t.y[n], t.z?.[n] ?? 0, t.{array}[n]]))(byId('{plot}').data[{trace}])"
                + ".filter(([x]) => Number.isFinite(x))"
        );
        return ([.. rows.Select(row => new Point3(row[0], row[1], row[2]))], [.. rows.Select(row => row[3])]);
    }

    /// <summary>The azimuths of the line through some echoes, with a bar at each break.</summary>
    private Task<string> EchoLineAsync(params int[] azimuths) =>
        browser.ValueAsync<string>(
            $"joinNeighbours(unwrap([{string.Join(',', azimuths)}].map(azimuth_deg => ({{azimuth_deg}}))))"
                + ".x.join(' ').replaceAll('NaN', '|')"
        );

    private async Task AssertTurnsAndRecoloursAsync(int pieces)
    {
        Assert.Equal(pieces, await browser.ValueAsync<int>("byId('surface').data[0].i.length"));
        byte[] before = await browser.PictureAsync("surface");
        await browser.TurnAsync("surface");
        byte[] turned = await browser.PictureAsync("surface");
        await browser.Page.SelectAsync("#surface-choice", "indicator");
        await browser.UntilAsync("byId('surface').textContent.includes('η(T)²')");
        Assert.NotEqual(before, turned);
        Assert.NotEqual(turned, await browser.PictureAsync("surface"));
    }

    private void AssertQuiet()
    {
        Assert.Empty(browser.Errors);
        Assert.Single(browser.Requests, address => !Regex.IsMatch(address, "^(data|blob):"));
    }
}
