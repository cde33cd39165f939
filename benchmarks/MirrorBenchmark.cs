using AbemCluster.Geometry;
using AbemCluster.Tests.Support;
using AbemCluster.Tests.Support.Known;
using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks;

/// <summary>What planes cost: whole commands on hard bodies, each beside the same body without a plane.</summary>
internal static class MirrorBenchmark
{
    private static readonly (bool IsRound, string Storage, int K)[] Cases =
    [
        (true, "compressed", 40),
        (true, "multipole", 130),
        (false, "multipole", 50),
    ];

    public static async Task RunAsync(Report report, int rounds)
    {
        var folder = Directory.CreateTempSubdirectory();
        try
        {
            string whole = Path.Combine(folder.FullName, "whole.obj"),
                quarter = Path.Combine(folder.FullName, "quarter.obj");
            foreach (var (isRound, storage, k) in Cases)
            {
                var body = isRound
                    ? Shapes.Sphere().Refined(2)
                    : Solids.Cells([-1, 0, 1], [-1, 0, 1], [-1, 0, 1], (_, _, _) => true);
                await InputFiles.WriteAsync(whole, body);
                await InputFiles.WriteAsync(quarter, body.Where(x => x is { X: > 0, Y: > 0 }));
                Console.WriteLine(
                    $"A {(isRound ? "sphere" : "cube")} of 2 m at k = {k}, {storage}, struck from above. "
                        + "The ground is 1 m below it"
                );
                await CompareAsync(
                    report,
                    rounds,
                    whole,
                    quarter,
                    $"--k {k} --bc hard --surface smooth --matrix {storage} --direction 0,0,-1"
                );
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
                    await WholeRun.OfAsync($"{whole} {flags} --ground z=-2", $"{whole}.ground")
                )
            );
        }

        var last = runs[^1];
        Report.Figure("whole", last.Whole.Describe());
        Report.Figure("quarter", last.Quarter.Describe());
        Report.Figure("over ground", last.Ground.Describe());
        report.AtMost(
            "far field, quarter against whole",
            SphereSeries.RelativeError(
                last.Quarter.Results.Values("farfield.csv"),
                last.Whole.Results.Values("farfield.csv")
            ),
            1e-2
        );
        Judge("quarter over whole", [.. runs.Select(run => (run.Quarter, run.Whole))], 0.4);
        Judge("over ground over alone", [.. runs.Select(run => (run.Ground, run.Whole))], 2.5);

        void Judge(string name, (WholeRun With, WholeRun Without)[] pairs, double most)
        {
            report.AtMost(
                $"time, {name}",
                pairs.Select(pair => pair.With.Seconds / pair.Without.Seconds).Median(),
                most
            );
            report.AtMost(
                $"memory, {name}",
                pairs.Select(pair => pair.With.PeakBytes / pair.Without.PeakBytes).Median(),
                most
            );
        }
    }
}
