using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using AbemCluster.Hardware;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// A view of the patterns of one level's boxes. Each ring holds a row for every box, so a run of rings is one piece of
/// memory, which can be translated by itself. A ring is followed by its mirror image.
/// </summary>
/// <param name="start">The first value.</param>
/// <param name="grid">The directions.</param>
/// <param name="slots">The number of boxes that there is room for.</param>
internal readonly unsafe struct Patterns<T>(T* start, SphereGrid grid, int slots)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int rings = grid.Rings;
    private readonly nint rowLength = grid.RowLength;

    public nint RowLength => rowLength;

    public Pattern<T> this[int slot] => new(this, slot);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T* Row(int ring, int slot)
    {
        nint place = 2 * ring < rings ? 2 * ring : (2 * (rings - ring)) - 1;
        return start + (((place * slots) + slot) * rowLength);
    }

    /// <summary>The view that begins so many pairs of rings later.</summary>
    public Patterns<T> After(int pairs) => new(start + (2L * pairs * slots * rowLength), grid, slots);

    /// <summary>The view that begins so many slots later.</summary>
    public Patterns<T> From(int slot) => new(start + (slot * rowLength), grid, slots);

    /// <summary>Copies a row to another, half a turn further.</summary>
    public static void CopyTurned(T* row, T* target, int rowLength)
    {
        int half = rowLength / 4;
        for (int quarter = 0; quarter < 4; quarter++)
        {
            new Span<T>(row + (quarter * half), half).CopyTo(new(target + ((quarter ^ 1) * half), half));
        }
    }

    /// <summary>Adds a row to another, half a turn further.</summary>
    public static void AddTurned(T* row, T* sum, int rowLength)
    {
        int half = rowLength / 4;
        for (int quarter = 0; quarter < 4; quarter++)
        {
            Span<T> target = new(sum + ((quarter ^ 1) * half), half);
            TensorPrimitives.Add(target, new ReadOnlySpan<T>(row + (quarter * half), half), target);
        }
    }
}

/// <summary>One box's pattern.</summary>
internal readonly unsafe struct Pattern<T>(Patterns<T> all, int slot)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T* Row(int ring) => all.Row(ring, slot);

    /// <summary>The rows lie far apart, so the processor does not foresee them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(int firstRing, int endRing)
    {
        for (int ring = firstRing; ring < endRing && Sse.IsSupported; ring++)
        {
            for (
                T* line = Row(ring), end = line + all.RowLength;
                line < end;
                line += AlignedBuffer.CacheLine / sizeof(T)
            )
            {
                Sse.Prefetch1(line);
            }
        }
    }
}
