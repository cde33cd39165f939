using System.Runtime.InteropServices;

namespace AbemCluster.Hardware;

/// <summary>
/// Large storage outside the garbage-collected heap. The first touch of a page costs more than filling it, so slabs
/// are kept from level to level and use huge pages where Linux offers them. Not safe for concurrent use.
/// </summary>
internal sealed unsafe partial class Arena : IDisposable
{
    private const int SlabLength = 4 << 20;
    private const int HugePageBytes = 2 << 20;
    private const int AdviseHugePages = 14;

    private readonly List<(nint Start, int Length)> slabs = [];
    private int current;
    private int used;

    ~Arena() => Free();

    /// <summary>Uninitialised doubles on a cache-line boundary, valid until <see cref="Reset"/>.</summary>
    public double* Take(int length)
    {
        length = Lanes.RoundUp(length, 8);
        while (current < slabs.Count && used + length > slabs[current].Length)
        {
            (current, used) = (current + 1, 0);
        }

        if (current == slabs.Count)
        {
            slabs.Add(Allocate(Math.Max(length, SlabLength)));
        }

        used += length;
        return (double*)slabs[current].Start + used - length;
    }

    public void Reset() => (current, used) = (0, 0);

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    private static (nint Start, int Length) Allocate(int length)
    {
        nuint bytes = (nuint)length * sizeof(double);
        void* start = NativeMemory.AlignedAlloc(bytes, HugePageBytes);
        if (OperatingSystem.IsLinux())
        {
            _ = Advise(start, bytes, AdviseHugePages);
        }

        return ((nint)start, length);
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* start, nuint bytes, int advice);

    private void Free()
    {
        slabs.ForEach(slab => NativeMemory.AlignedFree((void*)slab.Start));
        slabs.Clear();
        Reset();
    }
}
