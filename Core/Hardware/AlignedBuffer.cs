using System.Runtime.CompilerServices;

namespace AbemCluster.Hardware;

/// <summary>
/// Zeroed scratch space that never moves and starts on a cache line, so that no vector straddles two.
/// </summary>
internal readonly unsafe struct AlignedBuffer<T>
    where T : unmanaged
{
    private readonly T[] storage;
    private readonly int offset,
        length;

    public AlignedBuffer(int length)
    {
        storage = GC.AllocateArray<T>(length + (AlignedBuffer.CacheLine / sizeof(T)), pinned: true);
        var first = (T*)Unsafe.AsPointer(ref storage[0]);
        Start = AlignedBuffer.Align(first);
        (offset, this.length) = ((int)(Start - first), length);
    }

    /// <summary>Valid for as long as the buffer is reachable.</summary>
    public T* Start { get; }

    public Span<T> Span => storage.AsSpan(offset, length);

    /// <summary>
    /// A copy with room for twice <paramref name="needed"/> values, or as near that as an array can be.
    /// </summary>
    public AlignedBuffer<T> Grown(int needed)
    {
        var larger = new AlignedBuffer<T>((int)Math.Min(2L * needed, Array.MaxLength - AlignedBuffer.CacheLine));
        Span.CopyTo(larger.Span);
        return larger;
    }
}

internal static unsafe class AlignedBuffer
{
    public const int CacheLine = 64;

    public static T* Align<T>(T* address)
        where T : unmanaged => (T*)(((nint)address + CacheLine - 1) & -CacheLine);
}
