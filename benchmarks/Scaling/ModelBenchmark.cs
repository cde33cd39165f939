using System.Diagnostics;
using AbemCluster.Tests.Support;

namespace AbemCluster.Benchmarks.Scaling;

/// <summary>
/// Fits the <see cref="ScalingModel"/> to the large sphere, checks it on a smaller one over slow links, and applies it
/// to a cluster that we do not have.
/// </summary>
internal sealed class ModelBenchmark(Report report, ClusterBenchmark silos)
{
    private const double FittedWavelengths = 160 / Math.PI,
        CheckedWavenumber = 80,
        LargeWavelengths = 500;

    private const int LargeNodes = 64,
        UsualCores = 32;

    private static readonly Nodes[] Checked = [new(2, 1, 1e9), new(2, 1, 2e8), new(2, 1, 1e8)];

    public async Task RunAsync()
    {
        Console.WriteLine("The model of a cluster");
        var (one, many) = await silos.RunsAsync(ScalingCase.All[0]);
        var model = await ScalingModel.FitAsync(FittedWavelengths, one, many);
        Report.Figure("fitted", $"{model}");
        await CheckAsync(model);

        var counts = await TreeCounts.OfAsync(LargeWavelengths, LargeNodes);
        Report.Figure(
            $"{LargeWavelengths} wavelengths on {LargeNodes} nodes",
            $"{counts.MostBytes / 1e6:F0} MB of patterns in a sum, "
                + $"{counts.MostWork * LargeNodes / counts.Work:F2} even shares of its work"
        );
        Report.Figure("coordinator and client", $"{model.SerialPerArea * LargeWavelengths * LargeWavelengths:F0} s");
        Nodes[] clusters =
        [
            .. from cores in (int[])[8, UsualCores]
            from rate in (double[])[1e10, 1e11]
            select new Nodes(LargeNodes, cores, rate),
        ];
        foreach (var nodes in clusters)
        {
            var expected = model.Predict(LargeWavelengths, counts, nodes);
            Report.Figure(
                $"{nodes.Cores} cores, {nodes.BitsPerSecond / 1e9} Gbit/s",
                $"{expected.Work:F1} s of work, {expected.Transfer:F1} s of transfer",
                $"efficiency {expected.Efficiency:F2}"
            );
        }

        report.AtLeast(
            $"efficiency, {UsualCores} cores, 100 Gbit/s",
            model.Predict(LargeWavelengths, counts, new(LargeNodes, UsualCores, 1e11)).Efficiency,
            0.6
        );
    }

    private async Task CheckAsync(ScalingModel model)
    {
        double wavelengths = CheckedWavenumber / Math.PI,
            worst = 0;
        var counts = await TreeCounts.OfAsync(wavelengths, Checked[0].Count);
        using var cluster = await HostedCluster.CreateAsync(Checked[0].Count);
        cluster.SiloFlags = ["--failure-seconds", "120", "--memory", "8"];
        cluster.Launcher = host => [.. SiloRun.OneCore, "taskset", "--cpu-list", $"{host - 1}"];
        await cluster.ReadyAsync();
        await SecondsAsync(cluster, ScalingCase.WarmUp.Flags);
        foreach (var nodes in Checked)
        {
            await Task.WhenAll(
                Enumerable.Range(1, nodes.Count).Select(host => cluster.Network.LimitAsync(host, nodes.BitsPerSecond))
            );
            double measured = await SecondsAsync(cluster, $"sphere --k {CheckedWavenumber} --bc hard".Split(' ')),
                expected = model.Predict(wavelengths, counts, nodes).Seconds;
            Report.Figure(
                $"k = {CheckedWavenumber}, {nodes.Count} silos, {nodes.BitsPerSecond / 1e6} Mbit/s",
                $"{measured:F1} s",
                $"the model: {expected:F1} s"
            );
            worst = Math.Max(worst, Math.Abs((expected / measured) - 1));
        }

        report.AtMost("the model's largest relative error", worst, 0.25);
    }

    /// <summary>From a job's submission to its end, before the client fetches it.</summary>
    private static async Task<double> SecondsAsync(HostedCluster cluster, string[] flags)
    {
        using var client = cluster.Abem(["solve", .. flags, "--out", "results", "--force"]);
        string id = await HostedCluster.SubmittedAsync(client);
        var clock = Stopwatch.StartNew();
        await Child.UntilAsync(() => cluster.HasEnded(id));
        double seconds = clock.Elapsed.TotalSeconds;
        return await client.ExitCodeAsync() == 0 ? seconds : throw new IOException(client.Log);
    }
}
