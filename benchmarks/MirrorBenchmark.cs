using AbemCluster.Geometry;
using AbemCluster.Tests.Support;
using AbemCluster.Tests.Support.Known;
using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks;

/// <summary>What planes cost: whole commands on a hard box, each beside the same box without a plane.</summary>
internal static class MirrorBenchmark
{
    /// <summary>The wavenumbers, at which each storage is the one that the command would choose.</summary>
    private static readonly (string Storage, int K)[] Cases = [("compressed", 20), ("multipole", 60)];

    public static async Task RunAsync(Report report, int rounds)
    {
        var folder = Directory.CreateTempSubdirectory();
        try
        {
            string whole = Path.Combine(folder.FullName, "whole.obj"),
                quarter = Path.Combine(folder.FullName, "quarter.obj");
            var box = Solids.Cells([-0.8, 0, 0.8], [-0.6, 0, 0.6], [0.2, 1, 1.8], (_, _, _) => true);
            await InputFiles.WriteAsync(whole, box);
            await InputFiles.WriteAsync(quarter, box.Where(x => x is { X: > 0, Y: > 0 }));
            foreach (var (storage, k) in Cases)
            {
                Console.WriteLine($"A hard box of 1.6 x 1.2 x 1.6 at k = {k}, {storage}, struck from above");
                await CompareAsync(report, rounds, whole, quarter, $"--k {k} --bc hard --matrix {storage} --direction 0,0,-1");
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static async Task CompareAsync(Report report, int rounds, string whole, string quarter, string flags)
    {
        List<(WholeRun Whole, WholeRun Quarter, WholeRun Ground)> runs = [];
        while (runs.Count < rounds)
        {
            runs.Add(
                (
                    await WholeRun.OfAsync($"{whole} {flags}", $"{whole}.alone"),
                    await WholeRun.OfAsync($"{quarter} {flags} --symmetry x=0 --symmetry y=0", $"{quarter}.run"),
                    await WholeRun.OfAsync($"{whole} {flags} --ground z=0", $"{whole}.ground")
                )
            );
        }

        var last = runs[^1];
        Report.Figure("whole", last.Whole.Describe());
        Report.Figure("quarter", last.Quarter.Describe());
        Report.Figure("over ground", last.Ground.Describe());
        report.AtMost("far field, quarter against whole", SphereSeries.RelativeError(last.Quarter.Results.Values("farfield.csv"), last.Whole.Results.Values("farfield.csv")), 1e-2);
        report.AtMost("time, quarter over whole", runs.Select(run => run.Quarter.Seconds / run.Whole.Seconds).Median(), 0.4);
        report.AtMost("memory, quarter over whole", runs.Select(run => run.Quarter.PeakBytes / run.Whole.PeakBytes).Median(), 0.4);
        report.AtMost("time, over ground over alone", runs.Select(run => run.Ground.Seconds / run.Whole.Seconds).Median(), 2.5);
        report.AtMost("memory, over ground over alone", runs.Select(run => run.Ground.PeakBytes / run.Whole.PeakBytes).Median(), 2.5);
    }
}
