using System.Globalization;

namespace AbemCluster.Hardware;

internal static class MachineMemory
{
    private const string LinuxReport = "/proc/meminfo";

    /// <summary>What this process can still get: the machine's or container's limit, less what others hold.</summary>
    public static long AvailableBytes()
    {
        long limit = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        string[]? line = File.Exists(LinuxReport)
            ? File.ReadLines(LinuxReport)
                .Select(text => text.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .FirstOrDefault(words => words is ["MemAvailable:", _, "kB"])
            : null;
        return line is null ? limit : Math.Min(limit, 1024 * long.Parse(line[1], CultureInfo.InvariantCulture));
    }

    public static string Describe(double bytes) =>
        bytes >= 1 << 30 ? $"{bytes / (1 << 30):N1} GiB" : $"{bytes / (1 << 20):N1} MiB";
}
