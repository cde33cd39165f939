using System.Net.Http.Json;
using System.Text.Json.Nodes;
using AbemCluster.Tests.Support;

namespace AbemCluster.Benchmarks;

/// <summary>
/// Whole commands on real silos of one core each, with a real Redis. The coordinator has a silo of its own, so that its
/// work can be told from the patches'. Every silo has run a small job before, and counts from there.
/// </summary>
internal sealed class ClusterBenchmark(Report report, int rounds)
{
    private const int ManySilos = 8;

    /// <summary>There are more silos than cores, so it counts CPU time and not the time on the clock.</summary>
    public async Task SharesAsync(ScalingCase problem)
    {
        Console.WriteLine($"Shares of {ManySilos} silos: {problem}");
        var (one, many) = (await RunAsync(problem, [null]), await RunAsync(problem, new int?[ManySilos]));
        var (seconds, bytes) = one.Workers[0];
        Report.Figure("one silo", $"{seconds:F1} CPU s, {bytes / 1e6:F0} MB");
        Report.Figure("each of many, CPU s", string.Join(' ', many.Workers.Select(use => $"{use.CpuSeconds:F1}")));
        Report.Figure("each of many, MB", string.Join(' ', many.Workers.Select(use => $"{use.PeakBytes / 1e6:F0}")));
        Report.Figure(
            "each of many, MB sent in an iteration",
            string.Join(' ', many.Sent.Select(sent => $"{sent / 1e6:F1}"))
        );
        Report.Figure(
            "coordinator",
            $"{many.Coordinator.CpuSeconds:F1} CPU s, {many.Coordinator.PeakBytes / 1e6:F0} MB"
        );
        Report.Figure("client, which writes the results", $"{many.ClientSeconds:F1} CPU s");
        double serial = many.Coordinator.CpuSeconds + many.ClientSeconds;
        report.AtMost(
            "busiest over an even share of the time",
            many.Workers.Max(use => use.CpuSeconds) * ManySilos / seconds,
            1.3
        );
        report.AtMost(
            "fullest over an even share of the memory",
            many.Workers.Max(use => use.PeakBytes) * ManySilos / bytes,
            1.6
        );
        report.AtMost(
            "coordinator and client, of the whole",
            serial / (serial + many.Workers.Sum(use => use.CpuSeconds)),
            0.03
        );
    }

    /// <summary>Two separate jobs at once, a core each, show the most that the second core can give.</summary>
    public async Task SpeedAsync(ScalingCase problem)
    {
        Console.WriteLine($"A second silo: {problem}");
        await report.SecondCoreAsync(rounds, 1.7, async cores =>
            (await RunAsync(problem, [.. cores.Cast<int?>()])).Seconds
        );
    }

    private static async Task<Run> RunAsync(ScalingCase problem, int?[] cores)
    {
        await using var cluster = new RealCluster { SiloFlags = ["--failure-seconds", "120"] };
        await StartAsync(cluster, cores);
        return await MeasureAsync(cluster, problem);
    }

    /// <summary>A silo for each entry, pinned to that core if it names one, after the coordinator's.</summary>
    private static async Task StartAsync(RealCluster cluster, int?[] cores)
    {
        await cluster.StartRedisAsync();

        // It has no memory for patches, and takes each job since it has the only gateway.
        await cluster.StartSilo("--memory", "0.001").ReadyAsync();
        cluster.OpensGateways = false;
        foreach (int? core in cores)
        {
            cluster.Launcher = core is null
                ? ["env", "DOTNET_PROCESSOR_COUNT=1", "DOTNET_TC_DelaySingleProcMultiplier=1"]
                : ["taskset", "--cpu-list", $"{core}"];
            cluster.StartSilo("--memory", "8");
        }

        await cluster.GrowAsync(cores.Length + 1);
        await SolveAsync(cluster, ScalingCase.WarmUp);

        // An idle silo gives its garbage back.
        await Task.Delay(TimeSpan.FromSeconds(2));
    }

    private static Task<WholeRun> SolveAsync(RealCluster cluster, ScalingCase problem) =>
        WholeRun.OfAsync(
            WholeRun.Abem,
            ["solve", .. problem.Flags, "--cluster", cluster.Access.Cluster!],
            Path.Combine(cluster.Folder, "results")
        );

    private static async Task<Run> MeasureAsync(RealCluster cluster, ScalingCase problem)
    {
        // What a client takes for a job of next to no size is its start-up.
        var start = await SolveAsync(cluster, new("least", ["sphere", "--k", "1"]));
        ProcessUse[] uses = Array.ConvertAll(cluster.Silos, silo => new ProcessUse(silo.Process.Id));
        var run = await SolveAsync(cluster, problem);
        var used = Array.ConvertAll(uses, use => use.SoFar());
        Array.ForEach(uses, use => use.Dispose());

        using var http = new HttpClient { BaseAddress = new($"http://127.0.0.1:{cluster.Silos[0].HttpPort}/api/") };
        string id = (string)(await http.GetFromJsonAsync<JsonNode>("jobs"))![0]!["id"]!;
        var job = (await http.GetFromJsonAsync<JsonNode>($"jobs/{id}"))!;
        double[] sent = [.. job["patches"]!.AsArray().Select(patch => (double)patch!["cost"]!["bytes"]!)];
        return
            job["events"]!.AsArray().Count == 0
            && sent.Length == used.Length - 1
            && await cluster.CoordinatorAsync(id) == cluster.Silos[0]
            ? new(run.Seconds - start.Seconds, run.CpuSeconds - start.CpuSeconds, used[0], used[1..], sent)
            : throw new InvalidOperationException($"The job did not run undisturbed where it should.\n{cluster.Logs}");
    }

    private sealed record Run(
        double Seconds,
        double ClientSeconds,
        (double CpuSeconds, double PeakBytes) Coordinator,
        (double CpuSeconds, double PeakBytes)[] Workers,
        double[] Sent
    );
}
