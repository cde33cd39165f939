using System.Buffers;
using System.Buffers.Text;

namespace AbemCluster.Formats.Meshes.Vtk;

/// <summary>
/// The bytes of one array, raw or as base64. Writers encode its header and its data together or apart, so padding may
/// come in the middle.
/// </summary>
internal sealed class EncodedBytes(ArraySegment<byte> source, bool base64)
{
    private ArraySegment<byte> rest = source;
    private byte[] spare = [];

    public ArraySegment<byte> Take(double wanted)
    {
        if (wanted > rest.Count + spare.Length)
        {
            throw new InputException(
                $"the file is cut off, or its header is wrong: {wanted} bytes are announced, but at most "
                    + $"{rest.Count} follow."
            );
        }

        int count = (int)wanted;
        if (!base64)
        {
            var taken = rest[..count];
            rest = rest[count..];
            return taken;
        }

        var bytes = new byte[count + 3];
        spare.CopyTo(bytes, 0);
        int filled = spare.Length;
        while (filled < count)
        {
            var letters = NextLetters((count - filled + 2) / 3 * 4L);
            filled +=
                Base64.DecodeFromUtf8(letters, bytes.AsSpan(filled), out _, out int written) == OperationStatus.Done
                && written > 0
                    ? written
                    : throw new InputException("the base64 data are cut off or damaged.");
        }

        spare = bytes[count..filled];
        return new(bytes, 0, count);
    }

    /// <summary>Drops white space in place, and returns what is left.</summary>
    public static ArraySegment<byte> WithoutSpace(ArraySegment<byte> text)
    {
        Span<byte> all = text;
        int kept = 0;
        foreach (var word in ((ReadOnlySpan<byte>)all).SplitAny(" \t\r\n"u8))
        {
            all[word].CopyTo(all[kept..]);
            kept += all[word].Length;
        }

        return text[..kept];
    }

    /// <summary>So many letters, or fewer if padding ends a run.</summary>
    private ReadOnlySpan<byte> NextLetters(long most)
    {
        var letters = rest.AsSpan(0, (int)Math.Min(most, rest.Count));
        int padding = letters.IndexOf((byte)'=');
        letters = padding < 0 ? letters : letters[..Math.Min(letters.Length, (padding / 4 * 4) + 4)];
        rest = rest[letters.Length..];
        return letters;
    }
}
