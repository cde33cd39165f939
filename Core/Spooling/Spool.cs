namespace AbemCluster.Spooling;

/// <summary>
/// Collects bytes that may be too many for memory. The first piece stays there, and the rest goes to a temporary file.
/// What the temporary folder does not take stays in memory too.
/// </summary>
internal sealed class Spool
{
    private readonly List<Parcel> parts = [];
    private SpoolFile? file;
    private long length;

    /// <summary>All that has been added.</summary>
    public Parcel Parcel => Parcel.Join(parts);

    public static Parcel Of(IEnumerable<ReadOnlyMemory<byte>> pieces)
    {
        var spool = new Spool();
        return Parcel.Join(pieces.Select(spool.Add));
    }

    /// <summary>Takes over some bytes, and returns them as a parcel of their own.</summary>
    public Parcel Add(ReadOnlyMemory<byte> bytes)
    {
        length += bytes.Length;
        parts.Add((length > Parcel.PieceBytes ? TryWrite(bytes) : null) ?? new([bytes]));
        return parts[^1];
    }

    private Parcel? TryWrite(ReadOnlyMemory<byte> bytes)
    {
        try
        {
            file ??= new();
            return new(file, file.Append(bytes.Span), bytes.Length);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
