using System.Text.Json.Nodes;
using AbemCluster.Tests.Support;
using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks;

/// <summary>What it costs to be watched, and whether a large report can be used.</summary>
internal sealed class TelemetryBenchmark(Report report, int rounds) : IDisposable
{
    private const string Body = "lshape --k 8 --direction -1,1,0";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public async Task OverheadAsync()
    {
        var tiny = await PairsAsync($"{Body} --max-levels 0");
        Report.Figure("cost of starting", $"{tiny.Select(pair => pair.Watched - pair.Plain).Median():F2} s");
        var whole = await PairsAsync($"{Body} --max-elements 30000");
        report.AtMost("median overhead, %", whole.Select(pair => 100 * ((pair.Watched / pair.Plain) - 1)).Median(), 2);
    }

    public async Task LargeReportAsync()
    {
        var run = await WholeRun.OfAsync("lshape --k 2 --direction -1,1,0 --refine 6 --max-levels 0", folder.FullName);
        Console.WriteLine($"The report of {run.Elements:N0} elements, in headless Chromium with no graphics card");
        Report.Figure("size", $"{new FileInfo(Path.Combine(folder.FullName, "report.html")).Length / 1e6:F1} MB");
        await using var browser = await Browser.StartAsync();
        await TimeAsync("open", () => browser.OpenReportAsync(folder.FullName));
        await TimeAsync("turn", () => browser.TurnAsync("surface"));
        await TimeAsync("colour anew", () => browser.Page.SelectAsync("#surface-choice", "indicator"));
        await TimeAsync("show edges", () => browser.Page.ClickAsync("#edges"));
        report.AtMost("errors in the console", browser.Errors.Count, 0);

        async Task TimeAsync(string name, Func<Task> act)
        {
            var time = await Timing.OfAsync(async () =>
            {
                await act();
                await browser.PictureAsync("surface");
            });
            Report.Figure($"{name}, until it is on the screen", $"{time.Wall:F1} s");
        }
    }

    public void Dispose() => folder.Delete(recursive: true);

    private async Task<List<(double Plain, double Watched)>> PairsAsync(string flags)
    {
        Console.WriteLine($"{flags}, plain and watched, until the results are written");
        await using var sink = new OtlpSink();
        List<(double Plain, double Watched)> pairs = [];
        for (int round = 0; round < rounds; round++)
        {
            // The order alternates, so that a drift of the machine cancels.
            double? first = round % 2 == 0 ? await PlainAsync() : null;
            double watched = await WatchedAsync(flags, sink);
            pairs.Add((first ?? await PlainAsync(), watched));
            Report.Figure($"round {round + 1}", $"{pairs[^1].Plain:F2} s and {watched:F2} s");
        }

        report.AtLeast("messages received", sink.Received.Count, 3 * rounds);
        return pairs;

        async Task<double> PlainAsync() => (await WholeRun.OfAsync(flags, folder.FullName)).SecondsToResults;
    }

    /// <summary>The run sends all three signals, and is scraped and asked as by an open dashboard.</summary>
    private async Task<double> WatchedAsync(string flags, OtlpSink sink)
    {
        const int ScrapeSeconds = 5;
        int port = RealCluster.FreePort();
        using var http = new HttpClient { BaseAddress = new($"http://127.0.0.1:{port}") };
        var run = WholeRun.OfAsync(
            $"{flags} --dashboard-port {port}",
            folder.FullName,
            ("OTEL_EXPORTER_OTLP_ENDPOINT", sink.Grpc)
        );
        await Child.UntilServedAsync(http, "metrics");

        for (int second = 0; await Task.WhenAny(run, Task.Delay(1000)) != run; second++)
        {
            try
            {
                await http.GetStringAsync("api/silos");
                await (second % ScrapeSeconds == 0 ? http.GetStringAsync("metrics") : Task.CompletedTask);
                var jobs = JsonNode.Parse(await http.GetStringAsync("api/jobs"))!.AsArray();
                await Task.WhenAll(jobs.Select(job => http.GetStringAsync($"api/jobs/{job!["id"]}")));
            }
            catch (HttpRequestException)
            {
                // The run is ending.
            }
        }

        return (await run).SecondsToResults;
    }
}
