using System.Net;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using AbemCluster.Adaptivity;
using AbemCluster.Division;
using AbemCluster.Grains.Jobs;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Monitoring;

/// <summary>One job on two silos, with an OTLP receiver, Prometheus and a browser all looking on.</summary>
public sealed class WatchedJob : IAsyncLifetime
{
    internal const string Name = "<img src=x onerror=alert(1)>.stl";

    internal OtlpSink Sink { get; } = new();

    internal RealCluster Cluster { get; } = new() { SiloFlags = ["--Logging:Console:FormatterName=json"] };

    internal Prometheus Prometheus { get; private set; } = null!;

    internal Browser Browser { get; private set; } = null!;

    internal JobRecord Record { get; private set; } = null!;

    /// <summary>What the page said of the job, and how many levels it had plotted, at each look.</summary>
    internal List<(string Activity, int Levels)> Seen { get; } = [];

    public async Task InitializeAsync()
    {
        Cluster.Launcher =
        [
            "env",
            $"OTEL_EXPORTER_OTLP_ENDPOINT={Sink.Grpc}",
            "OTEL_BSP_SCHEDULE_DELAY=500",
            "OTEL_BLRP_SCHEDULE_DELAY=500",
            "OTEL_METRIC_EXPORT_INTERVAL=2000",
        ];
        var silos = await Cluster.GrowAsync(2);
        Prometheus = new(silos.Select(silo => silo.HttpPort));
        Browser = await Browser.StartAsync();
        await Browser.Page.GoToAsync($"http://127.0.0.1:{silos[1].HttpPort}/");
        await Browser.UntilAsync("byId('silos').rows.length === 2");
        await Child.UntilAsync(async () => (await Prometheus.QueryAsync("abem_job_active")).Length == 2);
        string id = await Cluster.SubmitAsync(
            new(Runs.LShape(2, BoundaryCondition.Soft), new() { MaxElements = 3000, Theta = 0.6 }, [], [])
            {
                Name = Name,
            }
        );
        await Child.UntilAsync(async () =>
        {
            Seen.Add(
                (
                    await Browser.TextAsync("activity"),
                    await Browser.ValueAsync<int>("byId('cost').data?.[0].x.length ?? 0")
                )
            );
            return Seen[^1].Activity.StartsWith("finished", StringComparison.Ordinal);
        });
        (Record, _) = await Cluster.ResultAsync(id);
        await Child.UntilAsync(async () => await Prometheus.QueryAsync("abem_job_ended_total > 0") is [_]);
    }

    public async Task DisposeAsync()
    {
        await (Browser?.DisposeAsync() ?? default);
        Prometheus?.Dispose();
        await Cluster.DisposeAsync();
        await Sink.DisposeAsync();
    }
}

[Collection(nameof(Alone))]
public sealed class WatchedClusterTests(WatchedJob watched) : IClassFixture<WatchedJob>
{
    private IReadOnlyList<LevelReport> Levels => watched.Record.Levels;

    [Fact]
    public async Task EveryQueryOfGrafanaReturnsData()
    {
        var dashboard = JsonNode.Parse(File.ReadAllText(Scratch.Built("deploy/monitoring/grafana-dashboard.json")))!;
        string[] queries =
        [
            .. dashboard["panels"]!
                .AsArray()
                .SelectMany(panel => panel!["targets"]!.AsArray())
                .Select(target => (string)target!["expr"]!),
        ];
        string variable = (string)dashboard["templating"]!["list"]![0]!["query"]!;
        var (metric, label) = Regex.Match(variable, @"^label_values\((\w+), (\w+)\)$").Groups is var parts
            ? (parts[1], parts[2])
            : default;

        Assert.NotEmpty(queries);
        Assert.Equal(2, (await watched.Prometheus.AskAsync($"label/{label}/values?match[]={metric}")).AsArray().Count);
        foreach (string query in queries)
        {
            Assert.True(
                await watched.Prometheus.QueryAsync(query.Replace("$silo", ".*").Replace("$__rate_interval", "5m"))
                    is [_, ..],
                query
            );
        }
    }

    [Fact]
    public async Task EveryRuleReadsMetricsThatExistAndNoneFires()
    {
        var rules = (await watched.Prometheus.AskAsync("rules"))["groups"]![0]!["rules"]!.AsArray();

        Assert.All(rules, rule => Assert.Equal("ok", (string)rule!["health"]!));
        Assert.All(rules, rule => Assert.NotEqual("firing", (string)rule!["state"]!));
        foreach (
            var metric in rules.SelectMany(rule =>
                Regex.Matches((string)rule!["query"]!, @"(abem_\w+_(total|bytes|sum)|\bup)({.*?})?")
            )
        )
        {
            Assert.NotEmpty(await watched.Prometheus.QueryAsync(metric.Value));
        }
    }

    [Fact]
    public async Task TheMetricsAgreeWithTheJobsOwnHistory()
    {
        double solving = Levels.Sum(level => level.SolveTime.TotalSeconds),
            iterating = await SumAsync("abem_gmres_iteration_duration_seconds_sum");

        Assert.Equal(
            Levels.Sum(level => level.Iterations),
            await SumAsync("abem_gmres_iteration_duration_seconds_count")
        );
        Assert.Equal(Levels.Count, await SumAsync("abem_level_duration_seconds_count"));
        Assert.Equal(Levels[^1].Elements, await SumAsync("abem_mesh_elements"));
        Assert.Equal(Levels[^1].MatrixBytes, await SumAsync("abem_matrix_size_bytes"));
        Near.Relative(Levels[^1].EtaSquared!.Value, await SumAsync("abem_estimator_eta2"), 1e-12);
        Near.Relative(solving, await SumAsync("abem_phase_duration_seconds_sum{abem_phase='solve'}"), 1e-9);
        Near.Relative(iterating, await SumAsync("abem_gmres_step_duration_seconds_sum"), 1e-9);
        Assert.InRange(iterating, double.Epsilon, solving);
        Assert.InRange(
            await SumAsync("abem_gmres_step_duration_seconds_sum{abem_gmres_step='communication'}"),
            double.Epsilon,
            iterating
        );
        Assert.InRange(await SumAsync("abem_gmres_residual"), double.Epsilon, Levels[^1].GmresTolerance);
        Assert.InRange(await SumAsync("abem_patch_imbalance"), 1, 2);
        Near.Relative(2 * iterating, await SumAsync("abem_patch_time_seconds_total"), 1e-9);
        Assert.Equal(Levels.Sum(level => level.Iterations), await SumAsync("abem_patch_awaited_total"));
        Assert.Equal(2 * 6, (await watched.Prometheus.QueryAsync("abem_patch_time_seconds_total")).Length);

        // Each product sends a part of a vector to the other silo, and gets terms for it back.
        double vectors = Levels.Sum(level => 16.0 * level.Unknowns * level.Iterations),
            inGmres = await SumAsync("abem_patch_sent_bytes_total"),
            transmitted = await SumAsync("abem_network_io_bytes_total{network_io_direction='transmit'}");
        Assert.InRange(inGmres, vectors, 10 * vectors);

        // The rest is mostly cells, which cross several times for each level and each field.
        Assert.InRange(
            (transmitted - inGmres) / Levels.Sum(level => level.Elements * Unsafe.SizeOf<ElementRecord>()),
            1,
            20
        );
        Assert.InRange(
            await SumAsync("abem_network_io_bytes_total{network_io_direction='receive'}"),
            inGmres,
            2 * transmitted
        );

        async Task<double> SumAsync(string series) =>
            (await watched.Prometheus.QueryAsync(series)).Sum(Prometheus.Value);
    }

    [Fact]
    public async Task OurMetricsPassPromtoolAndHoldNothingOfTheJobsNameOrId()
    {
        using var http = new HttpClient();
        using var scratch = new Scratch();
        string all = await http.GetStringAsync(
            $"http://127.0.0.1:{(await watched.Cluster.CoordinatorAsync(watched.Record.Id)).HttpPort}/metrics"
        );

        scratch.Write("ours", string.Concat(Regex.Matches(all, @"(?m)^(# (HELP|TYPE) )?abem_.*\n")));
        await scratch.RunAsync("sh", "-c", "grep -q abem_gmres ours && promtool check metrics <ours");
        Assert.DoesNotContain(watched.Record.Id, all);
        Assert.DoesNotContain("onerror", all);
    }

    [Fact]
    public async Task TheReceiverGetsOneJoinedTraceWithMetricsAndLogs()
    {
        var (sink, id) = (watched.Sink, watched.Record.Id);
        await Child.UntilAsync(() =>
            sink.Spans().Any(span => span.Name == "job")
            && sink.Spans().Where(span => span.Name == "patch evaluate").DistinctBy(span => span.Process).Count() == 2
            && sink.Logs().Any(log => log.Body.Contains("has ended", StringComparison.Ordinal))
            && sink.Metrics().Contains("abem.level.duration")
        );

        Signals.AssertOneTrace(sink.Spans(), Levels.Count, processes: 2);
        var job = sink.Spans().Single(span => span.Name == "job");
        Assert.Equal((id, $"00-{job.Trace}-{job.Id}"), (job.Attributes["abem.job.id"], watched.Record.Trace?[..^3]));
        Assert.Equal(
            Levels.Count,
            sink.Logs().Count(log => log.Job == id && log.Body.Contains("has solved level", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void EveryLineOfTheLogAboutTheJobCarriesItsId()
    {
        JsonNode[] lines =
        [
            .. watched
                .Cluster.Silos.SelectMany(silo => silo.Process.Log.Split('\n'))
                .Select(line => JsonNode.Parse(line)!)
                .Where(line => ((string)line["Message"]!).StartsWith("Job ", StringComparison.Ordinal)),
        ];

        Assert.True(lines.Length > Levels.Count);
        Assert.All(lines, line => Assert.Equal(watched.Record.Id, (string?)line["State"]!["Job"]));
    }

    [Fact]
    public async Task TheDashboardHasFollowedTheJobAndLoadedNothingFromElsewhere()
    {
        var browser = watched.Browser;
        await browser.UntilAsync(
            $"byId('cost').data[0].x.length === {Levels.Count} && byId('steps').data[0].x.length === "
                + $"{Levels.Sum(level => level.Iterations)}"
        );

        Assert.Contains(watched.Seen, look =>
            Regex.IsMatch(look.Activity, @"^running \w+ing level") && look.Levels > 0 && look.Levels < Levels.Count
        );
        Assert.Equal(
            Levels.Select(level => level.EtaSquared!.Value),
            await browser.ValueAsync<double[]>("byId('convergence').data[0].y")
        );
        Assert.Matches(
            @"slope -(0\.[89]|1\.[01])",
            await browser.ValueAsync<string>("byId('convergence').textContent")
        );
        Assert.Contains(WatchedJob.Name, await browser.TextAsync("heading"));
        Assert.Equal(0, await browser.ValueAsync<int>("document.images.length"));
        string silos = await browser.TextAsync("silos");
        Assert.All(watched.Cluster.Silos, silo => Assert.Contains(silo.Name, silos));
        Assert.Equal(
            watched.Cluster.Silos.Select(silo => $"silo {silo.Name}").Order(),
            (await browser.ValueAsync<string[]>("byId('patches').data[0].hovertext")).Order()
        );
        Assert.Matches(@"wait most often for patch [01] \(silo .*\): in \d+%", await browser.TextAsync("awaited"));
        Assert.All(browser.Requests, address =>
            Assert.Matches($"^(data:|http://127.0.0.1:{watched.Cluster.Silos[1].HttpPort}/)", address)
        );
        Assert.Empty(browser.Errors);
    }

    [Theory]
    [InlineData("POST")]
    [InlineData("PUT")]
    [InlineData("DELETE")]
    public async Task TheDashboardIsReadOnly(string method)
    {
        using var http = new HttpClient();
        using var request = new HttpRequestMessage(
            new(method),
            $"http://127.0.0.1:{watched.Cluster.Silos[0].HttpPort}/api/jobs/{watched.Record.Id}"
        );

        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await http.SendAsync(request)).StatusCode);
    }
}
