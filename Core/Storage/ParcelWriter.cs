using System.Buffers;
using System.Runtime.InteropServices;
using AbemCluster.Spooling;

namespace AbemCluster.Storage;

/// <summary>
/// Writes a <see cref="Parcel"/>: values as they lie in memory, which is little-endian, and arrays after their length.
/// </summary>
internal sealed class ParcelWriter
{
    private readonly List<Parcel> parts = [];
    private ArrayBufferWriter<byte> open = new();

    public Parcel Parcel => Parcel.Join([.. parts, new([open.WrittenMemory])]);

    public ParcelWriter Value<T>(T value)
        where T : unmanaged => Bytes(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

    public ParcelWriter Array<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        Value(values.Length);
        foreach (var run in (0..values.Length).Pieces(SpooledArray<T>.PieceLength))
        {
            Bytes(MemoryMarshal.AsBytes(values[run]));
        }

        return this;
    }

    /// <summary>It gives the bytes that an array does, but leaves them where they are.</summary>
    public ParcelWriter Spooled<T>(SpooledArray<T> values)
        where T : unmanaged
    {
        Value(values.Count).Close();
        parts.Add(values.Bytes);
        return this;
    }

    public ParcelWriter Spooled<T>(SpooledArray<T>[] arrays)
        where T : unmanaged => Each(arrays, array => Spooled(array));

    public ParcelWriter Each<T>(IReadOnlyList<T> items, Action<T> write)
    {
        Value(items.Count);
        foreach (var item in items)
        {
            write(item);
        }

        return this;
    }

    /// <summary>A list of one item or none.</summary>
    public ParcelWriter Optional<T>(T? item, Action<T> write)
        where T : class => Each(item is null ? [] : [item], write);

    public ParcelWriter Optional(double? number) => Array<double>(number is { } given ? [given] : []);

    public ParcelWriter Vectors(Complex[][] vectors) => Each(vectors, vector => Array<Complex>(vector));

    public ParcelWriter Json<T>(T value) => Array<byte>(StoredJson.Write(value));

    public ParcelWriter Bytes(ReadOnlySpan<byte> bytes)
    {
        if (open.WrittenCount + bytes.Length > Parcel.PieceBytes)
        {
            Close();
        }

        open.Write(bytes);
        return this;
    }

    private void Close()
    {
        parts.Add(new([open.WrittenMemory]));
        open = new();
    }
}
