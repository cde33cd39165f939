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

        await AssertTurnsAndRecoloursAsync((int)results.Summary["elements"]!);
        Near.Relative(
            (double)results.Summary["eta2"]!,
            await browser.ValueAsync<double>(
                "byId('surface').data[0].intensity.reduce((sum, log) => sum + 10 ** log, 0)"
            ),
            1e-5
        );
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
        Assert.Equal(echoes[3..], await browser.ValueAsync<double[]>("byId('monostatic').data[0].y"));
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

    private async Task AssertTurnsAndRecoloursAsync(int elements)
    {
        Assert.Equal(elements, await browser.ValueAsync<int>("byId('surface').data[0].i.length"));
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
