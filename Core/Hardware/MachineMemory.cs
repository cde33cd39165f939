namespace AbemCluster.Hardware;

internal static class MachineMemory
{
    /// <summary>
    /// What this process can still get: the least that the machine and any container around it have left.
    /// </summary>
    /// <param name="root">The folder that holds Linux's proc and sys.</param>
    public static long AvailableBytes(string root = "/") =>
        1024 * KernelFiles.Number(Path.Combine(root, "proc/meminfo"), "MemAvailable:") is { } free
            ? ControlGroups.FreeBytes(root).Append(free).Min()
            : GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static string Describe(double bytes) =>
        bytes >= 1 << 30 ? $"{bytes / (1 << 30):N1} GiB"
        : bytes >= 1 << 17 ? $"{bytes / (1 << 20):N1} MiB"
        : $"{bytes / (1 << 10):N1} KiB";
}
