using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AbemCluster.Spooling;

namespace AbemCluster.Storage;

/// <summary>Reads what a <see cref="ParcelWriter"/> wrote. It rejects any length that exceeds the bytes left.</summary>
internal sealed class ParcelReader(Parcel parcel)
{
    private long next;

    public T Value<T>()
        where T : unmanaged
    {
        T value = default;
        Fill(MemoryMarshal.AsBytes(new Span<T>(ref value)));
        return value;
    }

    public T[] Array<T>()
        where T : unmanaged => Spooled<T>().ToArray();

    /// <summary>An array whose bytes stay in the parcel.</summary>
    public SpooledArray<T> Spooled<T>()
        where T : unmanaged
    {
        long length = (long)Count(Unsafe.SizeOf<T>()) * Unsafe.SizeOf<T>();
        return new(parcel.Slice(Skip(length), length));
    }

    public T[] Each<T>(Func<T> read) => [.. Enumerable.Range(0, Count(bytesEach: sizeof(int))).Select(_ => read())];

    public T? Optional<T>(Func<T> read)
        where T : class => Each(read).FirstOrDefault();

    public double? OptionalNumber() => Array<double>() is [var number] ? number : null;

    public Complex[][] Vectors() => Each(Array<Complex>);

    public T Json<T>() => StoredJson.Read<T>(Array<byte>());

    public void Fill(Span<byte> target) => parcel.Read(Skip(target.Length), target);

    private int Count(int bytesEach) =>
        Value<int>() is var count and >= 0 && (long)count * bytesEach <= parcel.Length - next
            ? count
            : throw new InvalidDataException("It claims more values than it holds.");

    /// <summary>Passes over some bytes, and returns where they begin.</summary>
    private long Skip(long length) =>
        (next += length) <= parcel.Length ? next - length : throw new InvalidDataException("It ends too early.");
}
