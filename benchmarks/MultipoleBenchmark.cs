using System.Globalization;
using System.Text.RegularExpressions;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using AbemCluster.Summation.Multipole;
using AbemCluster.Tests.Support;
using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks;

/// <summary>
/// Spheres of many wavelengths: whole default commands against the series, and the far part of a product.
/// </summary>
/// <param name="report">Gets the figures.</param>
/// <param name="rounds">Times beside a peer are medians of so many.</param>
internal sealed partial class MultipoleBenchmark(Report report, int rounds) : IDisposable
{
    public const string ProbeProtocol =
        "It is given k, the points to a square wavelength, the leaf in wavelengths, the excess of the bandwidth and "
        + "the stencil. It prints 'far part SECONDS' and 'error E' among other words.";

    public const string PeerProtocol =
        "It is given soft or hard, solves the unit sphere at k = 64 to 1%, and prints cpu=SECONDS among other words.";

    private const double PerSquareWavelength = 90;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public async Task ProductAsync(string? probe)
    {
        var settings = MultipoleSettings.For(5e-4).First();
        foreach (double k in (double[])[64, 100 * Math.PI])
        {
            int count = (int)(PerSquareWavelength * k * k / Math.PI);
            Console.WriteLine($"The far part of a product, {k / Math.PI:F0} wavelengths, {count:N0} points");
            using var sphere = new PointSphere(k, count, settings);
            await sphere.SumAsync();
            List<double> ours = [],
                theirs = [];
            long allocated = 0;
            for (int round = 0; round < rounds; round++)
            {
                long before = GC.GetTotalAllocatedBytes(precise: true);
                ours.Add((await Timing.OfAsync(sphere.SumAsync)).Cpu);
                allocated = GC.GetTotalAllocatedBytes(precise: true) - before;
                if (probe is not null)
                {
                    var said = ProbeFigures()
                        .Match(
                            await Shell.OutputAsync(
                                $"{probe} {k:R} {PerSquareWavelength} "
                                    + $"{settings.Leaf} {settings.Excess} {settings.Stencil}"
                            )
                        );
                    theirs.Add(double.Parse(said.Groups[1].Value, CultureInfo.InvariantCulture));
                    Report.Figure("the probe", $"{theirs[^1]} CPU seconds", $"error {said.Groups[2].Value}");
                }
            }

            Report.Figure(
                "ours, with dipoles",
                $"{ours.Median():F2} CPU seconds",
                $"error {sphere.Error(samples: 40):0.0e0}, {allocated / 1024} KiB allocated"
            );
            if (probe is not null)
            {
                report.AtMost("over the probe", ours.Median() / theirs.Median(), 2.5);
            }
        }
    }

    public async Task BesidePeerAsync(string? fmm3dbie)
    {
        foreach (var (condition, speedup) in new[] { (BoundaryCondition.Soft, 1.5), (BoundaryCondition.Hard, 8) })
        {
            List<double> ours = [],
                theirs = [];
            for (int round = 0; round < rounds; round++)
            {
                var run = await SphereAsync(64, condition);
                report.AtMost("peak memory, MiB", run.PeakBytes / (1 << 20), 700);
                ours.Add(run.CpuSeconds);
                theirs.AddRange(
                    fmm3dbie is null
                        ? []
                        : [await Shell.CpuSecondsAsync($"{fmm3dbie} {condition.ToString().ToLowerInvariant()}")]
                );
            }

            if (fmm3dbie is not null)
            {
                report.AtLeast(
                    $"times as fast as fmm3dbie, {theirs.Median():F0} s",
                    theirs.Median() / ours.Median(),
                    speedup
                );
            }
        }
    }

    public async Task HundredAsync(string? release)
    {
        double? yardstick = release is null
            ? null
            : (
                await WholeRun.OfAsync(
                    release,
                    ["solve", .. "sphere --k 64 --bc hard".Split(' ')],
                    Path.Combine(folder.FullName, "release")
                )
            ).CpuSeconds;
        foreach (var condition in Enum.GetValues<BoundaryCondition>())
        {
            var run = await SphereAsync(100 * Math.PI, condition);
            report.AtMost("peak memory, GB", run.PeakBytes / 1e9, 10);
            if (yardstick is { } seconds)
            {
                report.AtMost($"over the release at k = 64, {seconds:F0} s", run.CpuSeconds / seconds, 5);
            }
        }
    }

    public async Task LargestAsync(BoundaryCondition condition) =>
        report.AtMost("peak memory, GB", (await SphereAsync(160 * Math.PI, condition)).PeakBytes / 1e9, 20);

    public void Dispose() => folder.Delete(recursive: true);

    [GeneratedRegex(@"far part ([\d.]+).* error ([\d.e+-]+)")]
    private static partial Regex ProbeFigures();

    /// <summary>
    /// The directions lie at even steps of the angle from the wave, so that they resolve the forward lobe. Each stands
    /// for its ring.
    /// </summary>
    private async Task<WholeRun> SphereAsync(double k, BoundaryCondition condition)
    {
        Console.WriteLine($"{condition} sphere, {k / Math.PI:F0} wavelengths, to 1%");
        var (count, list) = ((int)(8 * k), Path.Combine(folder.FullName, "directions.csv"));
        Point3[] directions =
        [
            .. SphereSeries.Directions(count).Select((around, n) => OnRing((n + 0.5) / count, around)),
        ];
        await InputFiles.WriteAsync(list, directions);
        var run = await WholeRun.OfAsync(
            $"sphere --k {k:R} --bc {condition} --direction 0,0,1 --far-field {list}",
            Path.Combine(folder.FullName, "run")
        );
        Report.Figure("run", run.Describe());
        var series = new SphereSeries(k, condition, new(0, 0, 1));
        report.AtMost(
            "error against the series",
            SphereSeries.RelativeError(
                run.Results.Values("farfield.csv").Zip(directions, Weighted),
                directions.AsParallel().AsOrdered().Select(way => Weighted(series.FarField(way), way))
            ),
            1e-2
        );
        return run;

        static Point3 OnRing(double halfTurns, Point3 around) =>
            (double.SinPi(halfTurns) * (around with { Z = 0 }).Unit()) + new Point3(0, 0, double.CosPi(halfTurns));

        static Complex Weighted(Complex value, Point3 way) => value * Math.Sqrt(double.Hypot(way.X, way.Y));
    }
}
