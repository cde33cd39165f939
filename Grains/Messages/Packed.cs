using System.Runtime.InteropServices;

namespace AbemCluster.Grains.Messages;

/// <summary>
/// An array as raw bytes, which Orleans shares within a silo and sends ten times faster than numbers.
/// </summary>
[GenerateSerializer]
[Immutable]
internal sealed record Packed(byte[] Bytes)
{
    public static Packed Of<T>(ReadOnlySpan<T> values)
        where T : unmanaged => new(MemoryMarshal.AsBytes(values).ToArray());

    public static Packed[] OfEach(Complex[][] vectors) => [.. vectors.Select(vector => Of(vector))];

    public static Complex[][] ToEach(Packed[] vectors) => [.. vectors.Select(vector => vector.To<Complex>())];

    public T[] To<T>()
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(Bytes).ToArray();
}
