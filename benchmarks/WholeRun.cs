using System.Diagnostics;
using System.Globalization;
using AbemCluster.Tests.Support;

namespace AbemCluster.Benchmarks;

/// <summary>One abem solve command, from its start to its files.</summary>
internal sealed record WholeRun(Results Results, double Seconds, double PeakBytes)
{
    /// <summary>By default the one beside the benchmarks, which is not precompiled.</summary>
    public static string Abem { get; set; } = Path.Combine(AppContext.BaseDirectory, "abem");

    public int Elements => (int)Results.Summary["elements"]!;

    /// <exception cref="IOException">It did not end with 0.</exception>
    public static async Task<WholeRun> OfAsync(string flags, string folder)
    {
        var clock = Stopwatch.StartNew();
        var start = new ProcessStartInfo(Abem, ["solve", .. flags.Split(' '), "--out", folder, "--force"])
        {
            RedirectStandardError = true,
        };
        using var run = Process.Start(start) ?? throw new IOException("abem did not start.");
        var log = run.StandardError.ReadToEndAsync();
        double peak = 0;
        while (await Task.WhenAny(log, Task.Delay(200)) != log)
        {
            run.Refresh();
            peak = Math.Max(peak, run.HasExited ? 0 : run.PeakWorkingSet64);
        }

        await run.WaitForExitAsync();
        return run.ExitCode == 0
            ? new(new(folder), clock.Elapsed.TotalSeconds, peak)
            : throw new IOException(await log);
    }

    /// <summary>
    /// The CPU time of a command and its children. It is the shell's, since .NET cannot ask a process that has ended.
    /// </summary>
    /// <exception cref="IOException">It did not end with 0.</exception>
    public static async Task<double> CpuSecondsAsync(string abem, string[] arguments, string folder)
    {
        string[] command = [abem, .. arguments, "--out", folder, "--force"];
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

    public override string ToString() => $"{Elements:N0} elements, {Seconds:F1} s, {PeakBytes / 1e9:F1} GB";
}
