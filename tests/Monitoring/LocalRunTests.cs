using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace AbemCluster.Tests.Monitoring;

/// <summary>Telemetry of the commands that bring their own processes.</summary>
public sealed class LocalRunTests : IDisposable
{
    private static readonly string[] Case = "solve lshape --k 1 --max-levels 2 --out run".Split(' ');

    private readonly Scratch scratch = new();

    [Fact]
    public async Task OwnSilosSendOneTraceBeforeTheyEnd()
    {
        await using var sink = new OtlpSink();

        var (_, log) = await scratch.RunAsync(
            "env",
            [
                $"OTEL_EXPORTER_OTLP_ENDPOINT={sink.Http}",
                "OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf",
                Scratch.Built("abem"),
                .. Case,
                "--silos",
                "2",
            ]
        );

        AssertAllArrived(sink, log);
    }

    [Fact]
    public async Task AnEndpointWithNoSchemeGetsNoWarningButASettingThatIsIgnoredIsNamed()
    {
        await using var sink = new OtlpSink();

        var (_, log) = await scratch.RunAsync(
            "env",
            [
                $"OTEL_EXPORTER_OTLP_ENDPOINT={new Uri(sink.Grpc).Authority}",
                "OTEL_EXPORTER_OTLP_INSECURE=true",
                "OTEL_EXPORTER_OTLP_TIMEOUT=10s",
                Scratch.Built("abem"),
                .. Case,
            ]
        );

        Assert.Single(sink.Spans(), span => span.Name == "job");
        Assert.Equal(
            ["abem: warning: OTEL_EXPORTER_OTLP_TIMEOUT is not valid, and is ignored."],
            log.Split('\n').Where(line => line.StartsWith("abem:", StringComparison.Ordinal))
        );
    }

    /// <summary>The second rank's endpoint has no scheme.</summary>
    [Fact]
    public async Task RanksSendOneTrace()
    {
        await using var sink = new OtlpSink();

        // The launcher's own network cannot reach the receiver, so a socket file joins the two.
        int port = new Uri(sink.Grpc).Port;
        using var outside = new Child(scratch["."], "socat", "UNIX-LISTEN:bridge,fork", $"TCP:127.0.0.1:{port}");
        string bridged =
            $"socat TCP-LISTEN:$((4317 + PMI_RANK)),bind=127.0.0.1,fork UNIX-CONNECT:bridge <&- &>/dev/null & "
            + $"bridge=$!; "
            + "scheme=(http:// ''); OTEL_EXPORTER_OTLP_INSECURE=true "
            + "OTEL_EXPORTER_OTLP_ENDPOINT=${scheme[PMI_RANK]}127.0.0.1:$((4317 + PMI_RANK)) \"$@\"; "
            + "code=$?; kill $bridge; "
            + "exit $code";
        using var job = Mpiexec.Start(
            scratch["."],
            ["-n", "2", "bash", "-c", bridged, "bash", Mpiexec.AbemMpi, .. Case]
        );

        Assert.True(await job.ExitCodeAsync() == 0, job.Log);
        AssertAllArrived(sink, job.Log);
    }

    [Fact]
    public async Task ADashboardShowsARecoveryAndTheEndThoughNoReceiverListens()
    {
        await using var browser = await Browser.StartAsync();
        using var http = new HttpClient();
        using var run = new Child(
            scratch["."],
            [
                "env",
                // A shell's background jobs inherit an ignored SIGINT.
                "--default-signal=INT",
                "DOTNET_PROCESSOR_COUNT=1",
                $"OTEL_EXPORTER_OTLP_TRACES_ENDPOINT=http://127.0.0.1:{RealCluster.FreePort()}",
                Scratch.Built("abem"),
                .. "solve lshape --k 1 --max-time 600 --max-memory 1 --silos 1 --dashboard --out run".Split(' '),
            ]
        );
        await run.WhenAsync("The dashboard is at");
        string address = Regex.Match(run.Log, @"http://\S+").Value;
        await browser.Page.GoToAsync(address);

        await browser.UntilAsync("byId('residual').data?.length && byId('silos').rows.length === 2");
        Assert.All(Listening.Of(run.Id), socket => Assert.Equal(Listening.Loopback, socket.Address));

        // Between two levels a worker's death would cost nothing, so it is held until the job is seen to need it.
        int worker = Processes.ChildrenOf(run.Id).Single();
        await Child.UntilAsync(async () =>
        {
            Child.Send(worker, Signal.Stop);
            await Task.Delay(500);
            bool needed = Regex.IsMatch(
                await http.GetStringAsync($"{address}/api/jobs"),
                "(assembl|solv|estimat)ing level"
            );
            Child.Send(worker, needed ? Signal.Kill : Signal.Continue);
            return needed;
        });
        await browser.UntilAsync("/Silo .* failed/.test(byId('events').innerText)");
        Assert.Matches(
            @"abem_job_recoveries_total\{.*""patches"".*\} 1\b",
            await http.GetStringAsync($"{address}/metrics")
        );
        await browser.UntilAsync("byId('silos').innerText.includes('silent')");
        Assert.Empty(browser.Errors);

        run.Send(Signal.Interrupt);
        Assert.Equal(130, await run.ExitCodeAsync());
        await browser.UntilAsync("byId('connection').innerText.includes('The run has ended')");
        Assert.StartsWith("cancelled", await browser.TextAsync("activity"));

        // At most once from each process.
        Assert.InRange(Regex.Count(run.Log, "Telemetry could not be sent"), 1, 2);
    }

    [Fact]
    public async Task APortThatIsTakenIsRefusedBeforeAnythingIsWritten()
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();

        using var run = new Child(
            scratch["."],
            [Scratch.Built("abem"), .. Case, "--dashboard-port", $"{((IPEndPoint)taken.LocalEndpoint).Port}"]
        );

        Assert.Equal(2, await run.ExitCodeAsync());
        Assert.Matches("--dashboard-port: .* already in use", run.Log);
        Assert.False(Directory.Exists(scratch["run"]));
    }

    public void Dispose() => scratch.Dispose();

    private static void AssertAllArrived(OtlpSink sink, string log)
    {
        Signals.AssertOneTrace(sink.Spans(), levels: 3, processes: 2);
        Assert.Superset(
            new HashSet<string>
            {
                "abem.gmres.step.duration",
                "abem.network.io",
                "abem.patch.imbalance",
                "abem.patch.time",
                "abem.patch.awaited",
            },
            sink.Metrics()
        );
        string id = sink.Spans().Single(span => span.Name == "job").Attributes["abem.job.id"];
        Assert.Contains(($"Job {id} has ended: Finished. ", id), sink.Logs());
        Assert.False(log.Contains("could not be sent", StringComparison.Ordinal), log);
    }
}
