using System.Numerics;
using System.Runtime.CompilerServices;

namespace AbemCluster.Hardware;

/// <summary>
/// Scratch space for a growing list of equally long vectors, laid out for <see cref="Registers{TLanes, T}"/>.
/// </summary>
internal sealed unsafe class Columns<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private AlignedBuffer<T> values = new(0);

    public int Count { get; private set; }

    /// <summary>The number of real values in a column.</summary>
    public int Length { get; private set; }

    /// <summary>One packet more than the length, so that columns do not compete for one set of the cache.</summary>
    public int Stride => Length + (2 * Lanes.Packet);

    /// <summary>Valid until the next <see cref="Append"/>.</summary>
    public T* this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => values.Start + ((nint)column * Stride);
    }

    public Panel<T> Panel => From(0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Panel<T> From(int column) => new(this[column], Length, Stride);

    public void Reset(int entries) => (Count, Length) = (0, 2 * Lanes.RoundUp(entries));

    /// <summary>Adds a column of zeros.</summary>
    public T* Append()
    {
        T* column = AppendToFill();
        new Span<T>(column, Length).Clear();
        return column;
    }

    /// <summary>Adds a column of which only the last packet is zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T* AppendToFill()
    {
        int needed = checked((Count + 1) * Stride);
        if (values.Span.Length < needed)
        {
            values = values.Grown(needed);
        }

        values.Span.Slice((Count * Stride) + Length - (2 * Lanes.Packet), 2 * Lanes.Packet).Clear();
        return this[Count++];
    }

    public void RemoveLast() => Count--;
}
