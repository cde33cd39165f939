using AbemCluster.Problems;
using AbemCluster.Tests.Support;
using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks;

/// <summary>
/// Whole default commands on curved bodies, in CPU seconds and in turns with what they are judged by.
/// </summary>
/// <param name="report">Gets the figures.</param>
/// <param name="rounds">Times are medians of so many.</param>
internal sealed class CurvedBenchmark(Report report, int rounds) : IDisposable
{
    public const string PeerProtocol =
        "It solves the soft unit sphere at k = 16 to 1e-4, and prints cpu=SECONDS among other words.";

    private const string Sphere = "sphere --k 16 --direction 0,0,1";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    private string Run => Path.Combine(folder.FullName, "run");

    public async Task RunAsync(string? release, string? fmm3dbie)
    {
        foreach (var condition in Enum.GetValues<BoundaryCondition>())
        {
            string flags = $"{Sphere} --bc {condition}";
            Console.WriteLine(flags);
            await CompareAsync(flags, "the release", release is null ? null : () => CpuAsync(release, flags), 0.25);
            report.AtMost("unknowns", (int)new Results(Run).Summary["unknowns"]!, 6000);
            report.AtMost("error against the series", await ErrorAsync(condition), 1e-2);
        }

        Console.WriteLine($"{Sphere} --tolerance 1e-4");
        await CompareAsync(
            $"{Sphere} --tolerance 1e-4",
            "fmm3dbie",
            fmm3dbie is null ? null : () => Shell.CpuSecondsAsync(fmm3dbie),
            2
        );
        report.AtMost("error against the series", await ErrorAsync(BoundaryCondition.Soft), 1e-4);

        string hull =
            $"{Path.Combine(AppContext.BaseDirectory, "hull.step")} --frequency 1000 --sound-speed 1500 --bc hard";
        Console.WriteLine("hull.step, hard, at 1 kHz in water");
        await CompareAsync(
            hull,
            "1e8 scalar kernel values",
            () => Task.FromResult(KernelBenchmark.ScalarNanoseconds() / 10),
            24
        );
    }

    public void Dispose() => folder.Delete(recursive: true);

    private async Task<double> CpuAsync(string abem, string flags) =>
        (await WholeRun.OfAsync(abem, ["solve", .. flags.Split(' ')], Run)).CpuSeconds;

    /// <summary>Ours runs last, so its results are left in the folder.</summary>
    private async Task CompareAsync(string flags, string name, Func<Task<double>>? other, double most)
    {
        List<(double Theirs, double Ours)> seconds = [];
        for (int round = 0; round < rounds; round++)
        {
            seconds.Add((other is null ? double.NaN : await other(), await CpuAsync(WholeRun.Abem, flags)));
        }

        var (summary, ours) = (new Results(Run).Summary, seconds.Select(round => round.Ours).Median());
        Report.Figure(
            $"degree {summary["settings"]!["degree"]}, {summary["elements"]} elements, {summary["unknowns"]} unknowns",
            $"{ours:F1} CPU seconds",
            $"estimated error {(double)summary["estimatedError"]!:G2}"
        );
        if (other is not null)
        {
            double theirs = seconds.Select(round => round.Theirs).Median();
            report.AtMost($"over {name}, {theirs:F1} s", ours / theirs, most);
        }
    }

    private async Task<double> ErrorAsync(BoundaryCondition condition)
    {
        var (directions, list) = (SphereSeries.Directions(1500), Path.Combine(folder.FullName, "directions.csv"));
        string evaluated = Path.Combine(folder.FullName, "evaluated");
        await InputFiles.WriteAsync(list, directions);
        await WholeRun.OfAsync(WholeRun.Abem, ["eval", Run, "--far-field", list], evaluated);
        return SphereSeries.RelativeError(
            new Results(evaluated).Values("farfield.csv"),
            directions.Select(new SphereSeries(16, condition, new(0, 0, 1)).FarField)
        );
    }
}
