using System.Diagnostics;
using System.Globalization;
using AbemCluster.Geometry;

namespace AbemCluster.Benchmarks;

/// <summary>Another solver, built elsewhere, and how many times faster we mean to be.</summary>
internal sealed record Peer(string Name, string? Command, double Speedup)
{
    public async Task<Timing> AssembleAsync(Mesh mesh, double wavenumber)
    {
        var folder = Directory.CreateTempSubdirectory();
        try
        {
            string path = Path.Combine(folder.FullName, "sphere.obj");
            await ObjFile.WriteAsync(path, mesh);
            var start = new ProcessStartInfo("sh", ["-c", $"{Command} \"$@\"", Name, path, $"{wavenumber}"])
            {
                RedirectStandardOutput = true,
            };
            using var process = Process.Start(start) ?? throw new IOException($"{Name} did not start.");
            string[] words = (await process.StandardOutput.ReadToEndAsync()).Split(
                [' ', '\n'],
                StringSplitOptions.RemoveEmptyEntries
            );
            await process.WaitForExitAsync();
            return process.ExitCode == 0 && words is [.., var cpu, var wall]
                ? new(double.Parse(cpu, CultureInfo.InvariantCulture), double.Parse(wall, CultureInfo.InvariantCulture))
                : throw new IOException($"{Name} gave no timing, and exit code {process.ExitCode}.");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
