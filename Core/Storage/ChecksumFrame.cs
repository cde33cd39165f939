using System.Security.Cryptography;
using AbemCluster.Spooling;

namespace AbemCluster.Storage;

/// <summary>The frame of a stored parcel: a signature and a format version before it, and a SHA-256 after.</summary>
internal static class ChecksumFrame
{
    private static ReadOnlySpan<byte> Signature => "ABEMCKPT"u8;

    public static Parcel Close(int version, Action<ParcelWriter> write)
    {
        var writer = new ParcelWriter().Bytes(Signature).Value(version);
        write(writer);
        return writer.Bytes(Hash(writer.Parcel)).Parcel;
    }

    /// <summary>Returns the version, and a reader of the content.</summary>
    /// <exception cref="InvalidDataException">The parcel is not as it was written.</exception>
    public static (int Version, ParcelReader Content) Open(Parcel parcel)
    {
        var content = new ParcelReader(parcel);
        Span<byte> signature = stackalloc byte[Signature.Length],
            stored = stackalloc byte[SHA256.HashSizeInBytes];
        content.Fill(signature);
        if (!signature.SequenceEqual(Signature))
        {
            throw new InvalidDataException("It does not begin as a checkpoint does.");
        }

        long length = Math.Max(0, parcel.Length - stored.Length);
        new ParcelReader(parcel.Slice(length, parcel.Length - length)).Fill(stored);
        return stored.SequenceEqual(Hash(parcel.Slice(0, length)))
            ? (content.Value<int>(), content)
            : throw new InvalidDataException("Its checksum does not match.");
    }

    private static byte[] Hash(Parcel parcel)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var piece in parcel.Pieces())
        {
            hash.AppendData(piece.Span);
        }

        return hash.GetHashAndReset();
    }
}
