using System.Globalization;
using System.Text.Json.Nodes;
using AbemCluster.Tests.Support;
using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks;

/// <summary>What it costs to be watched, and whether a large report can be used.</summary>
internal sealed class TelemetryBenchmark(Report report, int rounds) : IDisposable
{
    private const string Body = "lshape --k 8 --direction -1,1,0";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    /// <summary>The runs go side by side, since the machine's speed drifts by more than they differ.</summary>
    public async Task OverheadAsync(int elements)
    {
        string flags = $"{Body} --max-elements {elements}";
        Console.WriteLine($"{flags}, in CPU seconds: plain, sending over OTLP, and also scraped and watched");
        await using var sink = new OtlpSink();
        List<double[]> seconds = [];
        for (int round = 0; round < rounds; round++)
        {
            int port = RealCluster.FreePort();
            using Child plain = Start($"{flags} --out plain", endpoint: ""),
                sending = Start($"{flags} --out sending", sink.Grpc),
                watched = Start($"{flags} --out watched --dashboard-port {port}", sink.Grpc);
            await WatchAsync(watched, port);
            seconds.Add(await Task.WhenAll(CpuSecondsAsync(plain), CpuSecondsAsync(sending), CpuSecondsAsync(watched)));
            Report.Figure($"round {round + 1}", string.Join(", ", seconds[^1].Select(one => $"{one:F1}")));
        }

        report.AtLeast("messages received", sink.Received.Count, 6 * rounds);
        report.AtMost("sending, median overhead in %", Overhead(1), 2);
        Report.Figure("watched too", $"{Overhead(2):G3}");

        double Overhead(int run) => seconds.Select(round => 100 * ((round[run] / round[0]) - 1)).Median();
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

    private Child Start(string flags, string endpoint) =>
        new(
            folder.FullName,
            [
                "env",
                $"OTEL_EXPORTER_OTLP_ENDPOINT={endpoint}",
                "TIMEFORMAT=%U %S",
                "bash",
                "-c",
                "time \"$@\"",
                "bash",
                WholeRun.Abem,
                "solve",
                "--force",
                .. flags.Split(' '),
            ]
        );

    private static async Task<double> CpuSecondsAsync(Child run) =>
        await run.ExitCodeAsync() == 0
            ? run.Log.Split('\n')[^1].Split(' ').Sum(part => double.Parse(part, CultureInfo.InvariantCulture))
            : throw new IOException(run.Log);

    /// <summary>Asks as Prometheus and an open dashboard do.</summary>
    private static async Task WatchAsync(Child run, int port)
    {
        const int ScrapeSeconds = 5;
        using var http = new HttpClient { BaseAddress = new($"http://127.0.0.1:{port}") };
        await run.WhenAsync("The dashboard is at");
        for (int second = 0; !run.HasExited; second++)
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

            await Task.Delay(1000);
        }
    }
}
