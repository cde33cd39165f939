using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AbemCluster.Storage;

/// <summary>
/// Writes a <see cref="Parcel"/> of at least one piece: values as they lie in memory, which is little-endian, and
/// arrays after their length.
/// </summary>
internal sealed class ParcelWriter(int pieceBytes)
{
    private readonly List<ReadOnlyMemory<byte>> pieces = [];
    private ArrayBufferWriter<byte> open = new();

    public Parcel Parcel => new([.. pieces, open.WrittenMemory]);

    public ParcelWriter Value<T>(T value)
        where T : unmanaged => Bytes(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

    public ParcelWriter Array<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        Value(values.Length);
        foreach (var run in (0..values.Length).Pieces(int.MaxValue / 2 / Unsafe.SizeOf<T>()))
        {
            Bytes(MemoryMarshal.AsBytes(values[run]));
        }

        return this;
    }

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
        while (!bytes.IsEmpty)
        {
            if (open.WrittenCount == pieceBytes)
            {
                pieces.Add(open.WrittenMemory);
                open = new();
            }

            int length = Math.Min(bytes.Length, pieceBytes - open.WrittenCount);
            bytes[..length].CopyTo(open.GetSpan(length));
            open.Advance(length);
            bytes = bytes[length..];
        }

        return this;
    }
}
