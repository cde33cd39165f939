using AbemCluster.Adaptivity;
using AbemCluster.Hardware;

namespace AbemCluster.Benchmarks;

/// <summary>What the division into many patches costs each in time and bytes, with no network between them.</summary>
internal static class PatchBenchmark
{
    private static readonly int[] Counts = [8, 16, 32, 64];

    public static async Task RunAsync(Report report, ScalingCase problem)
    {
        Console.WriteLine($"Many patches: {problem}");
        await RunAsync(ScalingCase.WarmUp, Counts[0]);
        double whole = (await RunAsync(problem, 1)).Seconds[0],
            busiest = 0;
        Report.Figure("one patch", $"{whole:F1} CPU s");
        List<double> bytes = [];
        foreach (int count in Counts)
        {
            var (seconds, sent) = await RunAsync(problem, count);
            busiest = seconds.Max() * count / whole;
            bytes.Add(sent.Max());
            Report.Figure(
                $"{count} patches: even shares, MB an iteration",
                $"mean {seconds.Sum() / whole:F2}, most {busiest:F2}",
                $"mean {sent.Average() / 1e6:F1}, most {sent.Max() / 1e6:F1}"
            );
        }

        report.AtMost($"busiest of {Counts[^1]} over an even share", busiest, 1.6);
        report.AtMost(
            "most bytes, over those with half the patches",
            bytes.Skip(1).Zip(bytes, (more, fewer) => more / fewer).Max(),
            1
        );
    }

    private static async Task<(double[] Seconds, double[] Sent)> RunAsync(ScalingCase problem, int count)
    {
        Garbage.Collect();
        using var patches = new PatchesInTurn(count);
        var job = problem.ToJob();
        var loop = new AdaptiveLoop(job.Problem, job.Options, patches, onLevel: null);
        await job.EndedWith(await loop.RunAsync(default)).EvaluateAsync(patches);
        return (patches.Seconds, Array.ConvertAll(patches.Last!.Patches, cost => cost.Bytes));
    }
}
