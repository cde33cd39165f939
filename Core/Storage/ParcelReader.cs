using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AbemCluster.Storage;

/// <summary>Reads what a <see cref="ParcelWriter"/> wrote. It rejects any length that exceeds the bytes left.</summary>
internal sealed class ParcelReader(Parcel parcel)
{
    private ReadOnlyMemory<byte> current;
    private int next;
    private long left = parcel.Length;

    public T Value<T>()
        where T : unmanaged
    {
        T value = default;
        Fill(MemoryMarshal.AsBytes(new Span<T>(ref value)));
        return value;
    }

    public T[] Array<T>()
        where T : unmanaged
    {
        T[] values = GC.AllocateUninitializedArray<T>(Count(Unsafe.SizeOf<T>()));
        foreach (var run in (0..values.Length).Pieces(int.MaxValue / 2 / Unsafe.SizeOf<T>()))
        {
            Fill(MemoryMarshal.AsBytes(values.AsSpan(run)));
        }

        return values;
    }

    public T[] Each<T>(Func<T> read) => [.. Enumerable.Range(0, Count(bytesEach: sizeof(int))).Select(_ => read())];

    public T? Optional<T>(Func<T> read)
        where T : class => Each(read).FirstOrDefault();

    public double? OptionalNumber() => Array<double>() is [var number] ? number : null;

    public Complex[][] Vectors() => Each(Array<Complex>);

    public T Json<T>() => StoredJson.Read<T>(Array<byte>());

    /// <summary>Passes the next bytes to a callback, one contiguous span at a time.</summary>
    public void Scan(long length, Action<ReadOnlySpan<byte>> use)
    {
        while (length > 0)
        {
            var run = Take(length);
            use(run);
            length -= run.Length;
        }
    }

    public void Fill(Span<byte> target)
    {
        while (!target.IsEmpty)
        {
            var run = Take(target.Length);
            run.CopyTo(target);
            target = target[run.Length..];
        }
    }

    private int Count(int bytesEach) =>
        Value<int>() is var count and >= 0 && (long)count * bytesEach <= left
            ? count
            : throw new InvalidDataException("It claims more values than it holds.");

    private ReadOnlySpan<byte> Take(long most)
    {
        while (current.IsEmpty)
        {
            current = left > 0 ? parcel.Pieces[next++] : throw new InvalidDataException("It ends too early.");
        }

        var run = current.Span[..(int)Math.Min(most, current.Length)];
        current = current[run.Length..];
        left -= run.Length;
        return run;
    }
}
