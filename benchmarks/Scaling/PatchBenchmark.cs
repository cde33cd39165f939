using AbemCluster.Adaptivity;
using AbemCluster.Hardware;
using AbemCluster.Solvers;

namespace AbemCluster.Benchmarks.Scaling;

/// <summary>What the division into many patches costs each in time and bytes, with no network between them.</summary>
internal static class PatchBenchmark
{
    private static readonly int[] Counts = [8, 16, 32, 64];

    public static async Task RunAsync(Report report, ScalingCase problem)
    {
        Console.WriteLine($"Many patches: {problem}");
        await SecondsAsync(ScalingCase.WarmUp, Counts[0]);
        double whole = (await SecondsAsync(problem, 1))[0];
        Report.Figure("one patch", $"{whole:F1} CPU s");
        double[] seconds = await SecondsAsync(problem, Counts[^1]);
        Report.Figure($"mean of {Counts[^1]} over an even share", $"{seconds.Sum() / whole:F2}");
        report.AtMost($"busiest of {Counts[^1]} over an even share", seconds.Max() * Counts[^1] / whole, 1.6);

        List<double> bytes = [];
        foreach (int count in Counts)
        {
            double[] sent = await BytesAsync(problem, count);
            bytes.Add(sent.Max());
            Report.Figure(
                $"{count} patches: MB in an iteration of level 0",
                $"mean {sent.Average() / 1e6:F1}, most {sent.Max() / 1e6:F1}"
            );
        }

        report.AtMost(
            "most bytes, over those with half the patches",
            bytes.Skip(1).Zip(bytes, (more, fewer) => more / fewer).Max(),
            1
        );
    }

    private static async Task<double[]> SecondsAsync(ScalingCase problem, int count)
    {
        Garbage.Collect();
        using var patches = new PatchesInTurn(count);
        var job = problem.ToJob();
        var loop = new AdaptiveLoop(job.Problem, job.Options, patches, onLevel: null);
        await job.EndedWith(await loop.RunAsync(default)).EvaluateAsync(patches);
        return patches.Seconds;
    }

    /// <summary>The run is stopped at its first iteration, since the later ones send the same.</summary>
    private static async Task<double[]> BytesAsync(ScalingCase problem, int count)
    {
        using var stop = new CancellationTokenSource();
        double[] bytes = [];
        using var patches = new PatchesInTurn(count) { OnIteration = Iterated };
        var job = problem.ToJob();
        Task run = new AdaptiveLoop(job.Problem, job.Options, patches, onLevel: null).RunAsync(stop.Token);
        await run.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return bytes is [] ? throw new InvalidOperationException("The run made no iteration.", run.Exception) : bytes;

        void Iterated(IterationReport report)
        {
            bytes = Array.ConvertAll(report.Patches, cost => cost.Bytes);
            stop.CancelAfter(0);
        }
    }
}
