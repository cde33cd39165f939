using System.Diagnostics;
using System.Globalization;

namespace AbemCluster.Benchmarks;

/// <summary>Runs the commands of peers.</summary>
internal static class Shell
{
    /// <exception cref="IOException">It did not end with 0.</exception>
    public static async Task<string> OutputAsync(string command)
    {
        var start = new ProcessStartInfo("sh", ["-c", command]) { RedirectStandardOutput = true };
        using var process = Process.Start(start) ?? throw new IOException("sh did not start.");
        string output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        return process.ExitCode == 0 ? output : throw new IOException($"{command} ended with code {process.ExitCode}.");
    }

    /// <summary>The time that a command prints as cpu=SECONDS.</summary>
    public static async Task<double> CpuSecondsAsync(string command) =>
        Array.Find((await OutputAsync(command)).Split([' ', '\n']), word =>
            word.StartsWith("cpu=", StringComparison.Ordinal)
        )
            is { } time
            ? double.Parse(time[4..], CultureInfo.InvariantCulture)
            : throw new IOException($"{command} printed no cpu=SECONDS.");
}
