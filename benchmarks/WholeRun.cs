using System.Diagnostics;
using System.Globalization;
using AbemCluster.Tests.Support;

namespace AbemCluster.Benchmarks;

/// <summary>One abem command, from its start to its files. Its CPU time includes that of its children.</summary>
internal sealed record WholeRun(Results Results, double Seconds, double CpuSeconds, double PeakBytes)
{
    /// <summary>By default the one beside the benchmarks, which is not precompiled.</summary>
    public static string Abem { get; set; } = Path.Combine(AppContext.BaseDirectory, "abem");

    public int Elements => (int)Results.Summary["elements"]!;

    /// <summary>A run of abem solve.</summary>
    public static Task<WholeRun> OfAsync(string flags, string folder) =>
        OfAsync(Abem, ["solve", .. flags.Split(' ')], folder);

    /// <summary>The CPU time is the shell's, since .NET cannot ask a process that has ended.</summary>
    /// <exception cref="IOException">It did not end with 0.</exception>
    public static async Task<WholeRun> OfAsync(string abem, string[] arguments, string folder)
    {
        string[] command = [abem, .. arguments, "--out", folder, "--force"];
        var start = new ProcessStartInfo("bash", ["-c", "\"$@\" & echo $!; time wait $!", "bash", .. command])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["TIMEFORMAT"] = "%R %U %S", ["LC_ALL"] = "C" },
        };
        using var shell = Process.Start(start) ?? throw new IOException("bash did not start.");
        using var run = Process.GetProcessById(
            int.Parse((await shell.StandardOutput.ReadLineAsync())!, CultureInfo.InvariantCulture)
        );
        var (log, peak) = (shell.StandardError.ReadToEndAsync(), 0.0);
        while (await Task.WhenAny(log, Task.Delay(200)) != log)
        {
            run.Refresh();
            peak = Math.Max(peak, run.HasExited ? 0 : run.PeakWorkingSet64);
        }

        await shell.WaitForExitAsync();
        double[] times =
            shell.ExitCode == 0
                ? Array.ConvertAll((await log).TrimEnd().Split('\n')[^1].Split(' '), part =>
                    double.Parse(part, CultureInfo.InvariantCulture)
                )
                : throw new IOException(await log);
        return new(new(folder), times[0], times[1] + times[2], peak);
    }

    public string Describe() =>
        $"degree {Results.Summary["settings"]!["degree"]}, {Results.Summary["unknowns"]} unknowns, "
        + $"{this}, {CpuSeconds:F0} CPU s, "
        + $"iterations {string.Join(" + ", Results.Column("history.csv", "iterations"))}, "
        + $"estimated error {(double)Results.Summary["estimatedError"]!:G2}";

    public override string ToString() => $"{Elements:N0} elements, {Seconds:F1} s, {PeakBytes / 1e9:F1} GB";
}
