using AbemCluster.Storage;

namespace AbemCluster.Grains.Patches;

/// <summary>
/// Orleans copies bytes in one go if they are a field, but one by one if they are an array's element.
/// </summary>
[GenerateSerializer]
[Immutable]
internal sealed record Piece(ReadOnlyMemory<byte> Bytes);

/// <summary>As much of a parcel as one message carries. Within a silo the bytes are shared, not copied.</summary>
[GenerateSerializer]
[Immutable]
internal sealed record Load(Piece[] Pieces)
{
    public static Load Empty { get; } = new([]);

    public int Length => Pieces.Sum(piece => piece.Bytes.Length);

    /// <summary>At least one load, each of at most so many bytes, which no single piece may pass.</summary>
    public static List<Load> Split(Parcel parcel, int bytes)
    {
        List<Load> loads = [Empty];
        foreach (var piece in parcel.Pieces)
        {
            if (loads[^1].Length + piece.Length > bytes)
            {
                loads.Add(Empty);
            }

            loads[^1] = new([.. loads[^1].Pieces, new(piece)]);
        }

        return loads;
    }

    public static Parcel Join(IEnumerable<Load> loads) =>
        new([.. loads.SelectMany(load => load.Pieces).Select(piece => piece.Bytes)]);
}
