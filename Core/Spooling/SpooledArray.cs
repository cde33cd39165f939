using System.Collections;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CommunityToolkit.HighPerformance;

namespace AbemCluster.Spooling;

/// <summary>An array that lies in a <see cref="Parcel"/>. Going through it holds one piece of it at a time.</summary>
internal sealed class SpooledArray<T>(Parcel bytes) : IReadOnlyCollection<T>
    where T : unmanaged
{
    /// <summary>Reading so many items that are not wanted is faster than reading twice.</summary>
    private const int LongestGap = 64;

    /// <summary>The number of items in a piece.</summary>
    public static int PieceLength => Parcel.PieceBytes / Unsafe.SizeOf<T>();

    public Parcel Bytes => bytes;

    public int Count { get; } = checked((int)(bytes.Length / Unsafe.SizeOf<T>()));

    public SpooledArray<T> this[Range run] => new(bytes.Slice(BytesOf(run.Start.Value), BytesOf(run.Length)));

    /// <summary>The array is not copied, and must not change.</summary>
    public static implicit operator SpooledArray<T>(T[] values) => new(new(SpooledArray.Pieces(values)));

    public T[] ToArray()
    {
        T[] values = GC.AllocateUninitializedArray<T>(Count);
        foreach (var run in (0..Count).Pieces(PieceLength))
        {
            Read(run.Start.Value, values.AsSpan(run));
        }

        return values;
    }

    /// <summary>The items at some places, which may come in any order.</summary>
    public T[] At(int[] places)
    {
        var (sorted, order, values) = ((int[])[.. places], (0..places.Length).Indices(), new T[places.Length]);
        Array.Sort(sorted, order);
        var room = new T[Math.Min(Count, PieceLength)];
        for (int start = 0, end = 1; start < sorted.Length; start = end++)
        {
            while (
                end < sorted.Length
                && sorted[end] - sorted[end - 1] <= LongestGap
                && sorted[end] - sorted[start] < room.Length
            )
            {
                end++;
            }

            Read(sorted[start], room.AsSpan(0, sorted[end - 1] - sorted[start] + 1));
            for (int index = start; index < end; index++)
            {
                values[order[index]] = room[sorted[index] - sorted[start]];
            }
        }

        return values;
    }

    public IEnumerator<T> GetEnumerator()
    {
        var room = new T[Math.Min(Count, PieceLength)];
        foreach (var run in (0..Count).Pieces(PieceLength))
        {
            Read(run.Start.Value, room.AsSpan(0, run.Length));
            for (int index = 0; index < run.Length; index++)
            {
                yield return room[index];
            }
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static long BytesOf(int items) => (long)items * Unsafe.SizeOf<T>();

    private void Read(int start, Span<T> target) => bytes.Read(BytesOf(start), MemoryMarshal.AsBytes(target));
}

internal static class SpooledArray
{
    public static SpooledArray<T> Empty<T>()
        where T : unmanaged => Array.Empty<T>();

    /// <summary>Computes the items, and holds one piece of them at a time.</summary>
    public static SpooledArray<T> Spooled<T>(this IEnumerable<T> items)
        where T : unmanaged => new(Spool.Of(items.Chunk(SpooledArray<T>.PieceLength).SelectMany(Pieces)));

    public static SpooledArray<T> Add<T>(this Spool spool, T[] values)
        where T : unmanaged => new(Parcel.Join(Pieces(values).Select(spool.Add)));

    /// <summary>The arrays one after another.</summary>
    public static SpooledArray<T> Join<T>(this IEnumerable<SpooledArray<T>> arrays)
        where T : unmanaged => new(Parcel.Join(arrays.Select(array => array.Bytes)));

    public static SpooledArray<T>[] Each<T>(T[][] arrays)
        where T : unmanaged => Array.ConvertAll(arrays, array => (SpooledArray<T>)array);

    public static IEnumerable<ReadOnlyMemory<byte>> Pieces<T>(T[] values)
        where T : unmanaged =>
        (0..values.Length)
            .Pieces(SpooledArray<T>.PieceLength)
            .Select(run => (ReadOnlyMemory<byte>)values.AsMemory(run).AsBytes());
}
