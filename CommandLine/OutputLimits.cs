using AbemCluster.Hardware;
using AbemCluster.Jobs;

namespace AbemCluster.CommandLine;

/// <summary>Refuses, before any long work, results that this machine cannot hold or its disk cannot take.</summary>
internal static class OutputLimits
{
    private const int UsualSamples = 50;

    /// <summary>
    /// The memory of a value that is only held, over that of one which is being evaluated and written.
    /// </summary>
    private const double HeldShare = 0.3;

    /// <param name="job">The job.</param>
    /// <param name="folder">Null if that is not known yet.</param>
    /// <exception cref="InputException">The fields are too large.</exception>
    public static void Check(Job job, string? folder)
    {
        // A compact sweep holds the fields of all that it solves.
        var size = OutputSize.Of(job);
        int held = job.SweepMode switch
        {
            SweepMode.Solve => job.Sweep.Count,
            SweepMode.Interpolate => Math.Min(job.Sweep.Count, UsualSamples),
            _ => 0,
        };
        if ((size with { InTables = (1 + (HeldShare * held)) * size.InTables }).Shortage is { } shortage)
        {
            throw new InputException(shortage);
        }

        if (folder is not null && FreeBytes(folder) is { } free && DiskBytes(job) > free)
        {
            throw new InputException(
                $"The results would take about {MachineMemory.Describe(DiskBytes(job))}, but the disk of {folder} has "
                    + $"{MachineMemory.Describe(free)} free. Ask for less, or choose another --out."
            );
        }
    }

    /// <summary>Of the fields. A sweep has its tables twice: in each part's folder, and joined.</summary>
    private static double DiskBytes(Job job)
    {
        var size = OutputSize.Of(job);
        return job.IsCompact ? (size with { InTables = job.Sweep.Count * size.InTables }).DiskBytes
            : job.IsPlan ? job.Sweep.Count * (size with { InTables = 2 * size.InTables }).DiskBytes
            : size.DiskBytes;
    }

    /// <summary>Null where the file system does not say. Some report no size at all.</summary>
    private static long? FreeBytes(string folder)
    {
        try
        {
            var existing = new DirectoryInfo(folder);
            while (existing is { Exists: false, Parent: { } parent })
            {
                existing = parent;
            }

            var drive = new DriveInfo(existing.FullName);
            return drive.TotalSize > 0 ? drive.AvailableFreeSpace : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }
}
