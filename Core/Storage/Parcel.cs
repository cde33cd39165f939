namespace AbemCluster.Storage;

/// <summary>
/// Bytes in pieces, so that no array, message or stored value has to hold them all. Where they are cut means nothing.
/// </summary>
internal sealed record Parcel(IReadOnlyList<ReadOnlyMemory<byte>> Pieces)
{
    public long Length => Pieces.Sum(piece => (long)piece.Length);
}
