using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks;

/// <summary>The CPU time of whole commands at degree 0 on flat elements, in turns with an earlier release.</summary>
internal static class ReleaseBenchmark
{
    private static readonly string[] Commands =
    [
        "lshape --k 8 --direction -1,1,0",
        "sphere --k 16",
        "sphere --k 16 --bc hard",
    ];

    public static async Task RunAsync(Report report, int rounds, string? release)
    {
        if (release is null)
        {
            Console.WriteLine("Without --release, there is nothing to compare with.");
            return;
        }

        var folder = Directory.CreateTempSubdirectory();
        foreach (string flags in Commands)
        {
            List<(double Ours, double Theirs)> seconds = [];
            for (int round = 0; round < rounds; round++)
            {
                seconds.Add(
                    (
                        await CpuSecondsAsync(WholeRun.Abem, $"{flags} --surface flat"),
                        await CpuSecondsAsync(release, flags)
                    )
                );
            }

            var (ours, theirs) = (seconds.Select(one => one.Ours).Median(), seconds.Select(one => one.Theirs).Median());
            Console.WriteLine($"{flags}: {ours:F1} CPU seconds, and {theirs:F1} in the release");
            report.AtMost("over the release", ours / theirs, 1.5);

            async Task<double> CpuSecondsAsync(string abem, string given) =>
                (
                    await WholeRun.OfAsync(abem, ["solve", .. given.Split(' ')], Path.Combine(folder.FullName, "run"))
                ).CpuSeconds;
        }

        folder.Delete(recursive: true);
    }
}
