using System.Diagnostics;
using System.Globalization;
using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks;

/// <summary>The CPU time of whole default commands, in turns with an earlier release.</summary>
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
                    (await CpuSecondsAsync(WholeRun.Abem, flags, folder), await CpuSecondsAsync(release, flags, folder))
                );
            }

            var (ours, theirs) = (seconds.Select(one => one.Ours).Median(), seconds.Select(one => one.Theirs).Median());
            Console.WriteLine($"{flags}: {ours:F1} CPU seconds, and {theirs:F1} in the release");
            report.AtMost("over the release", ours / theirs, 1.5);
        }

        folder.Delete(recursive: true);
    }

    /// <summary>By the shell's time, since .NET cannot ask a process that has ended.</summary>
    /// <exception cref="IOException">It did not end with 0.</exception>
    private static async Task<double> CpuSecondsAsync(string abem, string flags, DirectoryInfo folder)
    {
        string[] command =
        [
            abem,
            "solve",
            .. flags.Split(' '),
            "--out",
            Path.Combine(folder.FullName, "run"),
            "--force",
        ];
        var start = new ProcessStartInfo("bash", ["-c", "time \"$@\"", "bash", .. command])
        {
            RedirectStandardError = true,
            Environment = { ["TIMEFORMAT"] = "%U %S", ["LC_ALL"] = "C" },
        };
        using var run = Process.Start(start) ?? throw new IOException("bash did not start.");
        string log = await run.StandardError.ReadToEndAsync();
        await run.WaitForExitAsync();
        return run.ExitCode == 0
            ? log.TrimEnd().Split('\n')[^1].Split(' ').Sum(part => double.Parse(part, CultureInfo.InvariantCulture))
            : throw new IOException(log);
    }
}
