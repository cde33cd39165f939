namespace AbemCluster.Spooling;

/// <summary>
/// Bytes in segments, so that no array, message or process has to hold them all. A segment lies in memory or in a
/// <see cref="Spool"/>'s file. Parcels are cut and joined without copying, and their bytes never change.
/// </summary>
internal sealed class Parcel
{
    /// <summary>The size in which parcels travel and are stored.</summary>
    public const int PieceBytes = 1 << 20;

    private readonly Segment[] segments;
    private readonly long[] ends;

    public Parcel(IEnumerable<ReadOnlyMemory<byte>> pieces)
        : this(pieces.Select(piece => new Segment(piece, null, 0, piece.Length)).ToArray()) { }

    public Parcel(SpoolFile file, long offset, int length)
        : this(new Segment[] { new(default, file, offset, length) }) { }

    private Parcel(Segment[] all)
    {
        long end = 0;
        segments = Array.FindAll(all, segment => segment.Length > 0);
        ends = Array.ConvertAll(segments, segment => end += segment.Length);
        Length = end;
    }

    public long Length { get; }

    public static Parcel Join(IEnumerable<Parcel> parcels) =>
        new(parcels.SelectMany(parcel => parcel.segments).ToArray());

    public Parcel Slice(long start, long length) => new(Within(start, length).ToArray());

    /// <summary>An empty parcel has one piece too.</summary>
    public int PieceCount(int pieceBytes = PieceBytes) => (int)Math.Max(1, (Length + pieceBytes - 1) / pieceBytes);

    public ReadOnlyMemory<byte> Piece(int index, int pieceBytes = PieceBytes)
    {
        long start = (long)index * pieceBytes;
        int length = (int)Math.Min(pieceBytes, Length - start);
        if (Within(start, length).ToArray() is [{ File: null } only])
        {
            return only.Memory.Slice((int)only.Offset, length);
        }

        byte[] piece = GC.AllocateUninitializedArray<byte>(length);
        Read(start, piece);
        return piece;
    }

    /// <summary>Each piece is read when it is reached.</summary>
    public IEnumerable<ReadOnlyMemory<byte>> Pieces(int pieceBytes = PieceBytes) =>
        Enumerable.Range(0, PieceCount(pieceBytes)).Select(index => Piece(index, pieceBytes));

    public void Read(long start, Span<byte> target)
    {
        foreach (var (memory, file, offset, length) in Within(start, target.Length))
        {
            if (file is null)
            {
                memory.Span.Slice((int)offset, length).CopyTo(target);
            }
            else
            {
                file.Read(offset, target[..length]);
            }

            target = target[length..];
        }
    }

    private IEnumerable<Segment> Within(long start, long length)
    {
        for (int index = Indexing.CountUpTo<long>(ends, start); length > 0; index++)
        {
            var (segment, taken) = (segments[index], (int)Math.Min(length, ends[index] - start));
            yield return segment with
            {
                Offset = segment.Offset + segment.Length - (ends[index] - start),
                Length = taken,
            };
            (start, length) = (start + taken, length - taken);
        }
    }

    private readonly record struct Segment(ReadOnlyMemory<byte> Memory, SpoolFile? File, long Offset, int Length);
}
