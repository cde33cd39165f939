using System.Diagnostics;
using System.Globalization;
using AbemCluster.Problems;
using AbemCluster.Tests.Support;
using MathNet.Numerics;

namespace AbemCluster.Benchmarks;

/// <summary>
/// The abem command on the L-shape at k = 1, from 56 elements to the first level with at least 140,000.
/// </summary>
internal static class GrowthBenchmark
{
    private const int From = 14_000,
        Until = 140_000;

    public static async Task RunAsync(Report report, BoundaryCondition condition)
    {
        Console.WriteLine($"{condition} L-shape, k = 1, adaptive");
        var folder = Directory.CreateTempSubdirectory();
        try
        {
            var clock = Stopwatch.StartNew();
            double[] peaks = await SolveAsync(condition, folder.FullName);
            Judge(report, new Results(folder.FullName), peaks, clock.Elapsed);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Returns the process's peak memory after each level.</summary>
    private static async Task<double[]> SolveAsync(BoundaryCondition condition, string folder)
    {
        string[] arguments =
        [
            "solve",
            "lshape",
            "--k",
            "1",
            "--direction",
            "-1,1,0",
            "--bc",
            $"{condition}",
            "--formulation",
            "first-kind",
            "--max-levels",
            "99",
            "--out",
            folder,
        ];
        using var run =
            Process.Start(new ProcessStartInfo(WholeRun.Abem, arguments) { RedirectStandardError = true })
            ?? throw new IOException("abem did not start.");
        List<double> peaks = [];
        while (await run.StandardError.ReadLineAsync() is { } line)
        {
            if (
                line.Split(' ', StringSplitOptions.RemoveEmptyEntries) is [var level, var elements, ..]
                && level == $"{peaks.Count}"
            )
            {
                run.Refresh();
                peaks.Add(run.PeakWorkingSet64);
                if (int.Parse(elements, CultureInfo.InvariantCulture) >= Until)
                {
                    using var stop = Process.Start("sh", ["-c", $"kill {run.Id}"]);
                }
            }
        }

        await run.WaitForExitAsync();
        return [.. peaks];
    }

    private static void Judge(Report report, Results results, double[] peaks, TimeSpan whole)
    {
        double[] Column(string name) => results.Column("history.csv", name);
        string[] phases = ["assemble_s", "solve_s", "estimate_s", "refine_s"];
        double[] elements = Column("elements"),
            seconds = [.. elements.Select((_, level) => phases.Sum(phase => Column(phase)[level]))];

        // By least squares in the logarithms, from the level nearest to 14,000 elements.
        int first = Array.IndexOf(elements, elements.MinBy(count => Math.Abs(count - From)));
        double Slope(double[] values) =>
            Fit.Line([.. elements[first..].Select(Math.Log10)], [.. values[first..].Select(Math.Log10)]).B;

        report.AtLeast("elements on the last level", elements[^1], Until);
        Report.Figure("levels", $"{elements.Length}");
        Report.Figure(
            "last assembly, solve and estimate",
            $"{string.Join(", ", phases[..3].Select(phase => $"{Column(phase)[^1]:F1}"))} s"
        );
        Report.Figure("last matrix", $"{Column("matrix_bytes")[^1] / (1 << 20):F0} MiB");
        report.AtLeast("rate of eta^2 from 14,000 elements on", -Slope(Column("eta2")), 1);
        report.AtMost("most iterations on a level", Column("iterations").Max(), 40);
        report.AtMost("whole run, seconds", whole.TotalSeconds, 300);
        report.AtMost("peak memory, GB", peaks[^1] / 1e9, 8);
        report.AtMost("ten times the elements: time per level", Math.Pow(10, Slope(seconds)), 16);
        report.AtMost("ten times the elements: matrix", Math.Pow(10, Slope(Column("matrix_bytes"))), 16);
        report.AtMost("ten times the elements: peak memory", Math.Pow(10, Slope(peaks)), 16);
    }
}
