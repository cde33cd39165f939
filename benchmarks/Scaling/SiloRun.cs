using System.Net.Http.Json;
using System.Text.Json.Nodes;
using AbemCluster.Tests.Support;

namespace AbemCluster.Benchmarks.Scaling;

/// <summary>What a silo has used for one job.</summary>
/// <param name="CpuSeconds">Its CPU time.</param>
/// <param name="PeakBytes">The growth of its memory.</param>
/// <param name="BytesSent">All that it sent to other silos.</param>
internal sealed record SiloUse(double CpuSeconds, double PeakBytes, double BytesSent);

/// <summary>
/// A whole command on real silos of one core each, with a real Redis. The silos compile their code fully at first use,
/// and run a small job first. They count from there, and the client counts from what it takes for a job of no size.
/// </summary>
/// <param name="Seconds">The time on the clock.</param>
/// <param name="ClientSeconds">The client's CPU time. It writes the result files.</param>
/// <param name="Silos">The coordinator's silo first.</param>
/// <param name="Patches">Each patch's mean cost of an iteration on the last level.</param>
/// <param name="Iterations">What an iteration cost the coordinator's silo, on each level that was long enough.</param>
internal sealed record SiloRun(
    double Seconds,
    double ClientSeconds,
    SiloUse[] Silos,
    JsonNode[] Patches,
    IterationUse[] Iterations
)
{
    /// <summary>The client's peak memory, beyond what it takes for a job of no size.</summary>
    public double ClientBytes { get; private init; }

    public static string[] OneCore => ["env", "DOTNET_PROCESSOR_COUNT=1", "DOTNET_TieredCompilation=0"];

    /// <summary>A silo on each of some cores. The first coordinates too.</summary>
    public static Task<SiloRun> OnCoresAsync(ScalingCase problem, int[] cores) =>
        OfAsync(problem, [.. cores.Select(core => ((string[])[.. OneCore, "taskset", "--cpu-list", $"{core}"], 8.0))]);

    /// <summary>
    /// The coordinator has one more silo, with no memory for patches, so that its work can be told apart.
    /// </summary>
    public static Task<SiloRun> BesideCoordinatorAsync(ScalingCase problem, int workers) =>
        OfAsync(problem, [(OneCore, 0.001), .. Enumerable.Repeat((OneCore, 8.0), workers)]);

    private static async Task<SiloRun> OfAsync(ScalingCase problem, (string[] Launcher, double Gibibytes)[] silos)
    {
        await using var cluster = new RealCluster { SiloFlags = ["--failure-seconds", "120"] };
        await cluster.StartRedisAsync();
        foreach (var (launcher, memory) in silos)
        {
            // The first takes each job, since it has the only gateway.
            (cluster.Launcher, cluster.OpensGateways) = (launcher, cluster.Silos is []);
            await cluster.StartSilo("--memory", $"{memory}").ReadyAsync();
        }

        await SolveAsync(cluster, ScalingCase.WarmUp);
        var start = await SolveAsync(cluster, new("least", ["sphere", "--k", "1"]));

        // An idle silo gives its garbage back.
        await Task.Delay(TimeSpan.FromSeconds(2));
        using var http = new HttpClient();
        SiloMeter[] meters = await Task.WhenAll(cluster.Silos.Select(silo => SiloMeter.StartAsync(silo, http)));
        var solving = SolveAsync(cluster, problem);
        var (iterations, run) = (await meters[0].WatchIterationsAsync(solving), await solving);
        SiloUse[] used = await Task.WhenAll(meters.Select(meter => meter.EndAsync()));

        string jobs = $"http://127.0.0.1:{cluster.Silos[0].HttpPort}/api/jobs",
            id = (string)(await http.GetFromJsonAsync<JsonNode>(jobs))![0]!["id"]!;
        var job = (await http.GetFromJsonAsync<JsonNode>($"{jobs}/{id}"))!;
        JsonNode[] patches = [.. job["patches"]!.AsArray().Select(patch => patch!["cost"]!)];
        return
            job["events"]!.AsArray().Count == 0
            && patches.Length == silos.Count(silo => silo.Gibibytes > 1)
            && await cluster.CoordinatorAsync(id) == cluster.Silos[0]
            ? new(run.Seconds - start.Seconds, run.CpuSeconds - start.CpuSeconds, used, patches, iterations)
            {
                ClientBytes = run.PeakBytes - start.PeakBytes,
            }
            : throw new InvalidOperationException($"The job did not run undisturbed where it should.\n{cluster.Logs}");
    }

    private static Task<WholeRun> SolveAsync(RealCluster cluster, ScalingCase problem) =>
        WholeRun.OfAsync(
            WholeRun.Abem,
            ["solve", .. problem.Flags, "--cluster", cluster.Access.Cluster!],
            Path.Combine(cluster.Folder, "results")
        );
}
