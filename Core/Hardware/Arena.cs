using System.Runtime.InteropServices;

namespace AbemCluster.Hardware;

/// <summary>
/// Large storage outside the garbage-collected heap. The first touch of a page costs more than filling it, so slabs
/// are kept from level to level and use huge pages where Linux offers them.
/// </summary>
internal sealed unsafe partial class Arena : IDisposable
{
    private const long SlabBytes = 32 << 20;
    private const int HugePageBytes = 2 << 20;
    private const int AdviseHugePages = 14,
        AdviseNotNeeded = 4;

    /// <summary>A larger piece gets memory of its own, since it would leave too much of a slab unused.</summary>
    private const long LargestPieceOfSlab = SlabBytes / 8;

    private readonly Lock gate = new();
    private readonly List<Piece> slabs = [],
        largePieces = [],
        scratch = [];
    private int current;
    private long used;

    ~Arena() => Free();

    /// <summary>Uninitialised values on a cache-line boundary, valid until <see cref="Reset"/>.</summary>
    public T* Take<T>(long length)
        where T : unmanaged
    {
        long bytes = ((length * sizeof(T)) + AlignedBuffer.CacheLine - 1) & -AlignedBuffer.CacheLine;
        lock (gate)
        {
            if (bytes > LargestPieceOfSlab)
            {
                largePieces.Add(Allocate(bytes));
                return (T*)largePieces[^1].Start;
            }

            if (used + bytes > SlabBytes)
            {
                (current, used) = (current + 1, 0);
            }

            if (current == slabs.Count)
            {
                slabs.Add(Allocate(SlabBytes));
            }

            used += bytes;
            return (T*)(slabs[current].Start + used - bytes);
        }
    }

    /// <summary>The same, for values that may be lost in <see cref="MakeRoomForOtherSums"/>.</summary>
    public T* TakeScratch<T>(long length)
        where T : unmanaged
    {
        T* start = Take<T>(length);
        lock (gate)
        {
            if (length * sizeof(T) > LargestPieceOfSlab)
            {
                scratch.Add(new((nint)start, length * sizeof(T)));
            }
        }

        return start;
    }

    /// <summary>
    /// Gives the heap's garbage back to the system, and the pages of scratch space until they are next written. Other
    /// sums need patterns of their own, and the operator's are idle meanwhile.
    /// </summary>
    public void MakeRoomForOtherSums()
    {
        scratch.ForEach(Discard);
        Garbage.CollectIfLarge();
    }

    public void Reset()
    {
        scratch.Clear();
        Release(largePieces);
        (current, used) = (0, 0);
    }

    /// <summary>Like <see cref="Reset"/>, but it gives the slabs back too.</summary>
    public void Free()
    {
        Release(slabs);
        Reset();
    }

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    private static Piece Allocate(long bytes)
    {
        void* start = NativeMemory.AlignedAlloc((nuint)bytes, HugePageBytes);
        if (OperatingSystem.IsLinux())
        {
            _ = Advise(start, (nuint)bytes, AdviseHugePages);
        }

        return new((nint)start, bytes);
    }

    private static void Discard(Piece piece)
    {
        if (OperatingSystem.IsLinux())
        {
            _ = Advise((void*)piece.Start, (nuint)(piece.Bytes & -HugePageBytes), AdviseNotNeeded);
        }
    }

    /// <summary>The C library would keep the pages of all but the largest pieces.</summary>
    private static void Release(List<Piece> pieces)
    {
        pieces.ForEach(Discard);
        pieces.ForEach(piece => NativeMemory.AlignedFree((void*)piece.Start));
        pieces.Clear();
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* start, nuint bytes, int advice);

    private readonly record struct Piece(nint Start, long Bytes);
}
