namespace AbemCluster.Formats.Text;

/// <summary>
/// The part of a file that is being read, so that files of any size take little memory. A span that it gives holds
/// until the next read.
/// </summary>
internal class FileWindow(Stream stream, long length)
{
    private readonly byte[] buffer = new byte[Math.Min((2 * length) + 16, Limits.LongestLine)];
    private int position,
        end;
    private long bytesBefore,
        feedsBefore,
        returnsBefore;

    /// <summary>Whether places are given in bytes, as lines mean nothing.</summary>
    public bool IsBinary { get; set; }

    /// <summary>What has been fetched and not yet passed.</summary>
    protected ReadOnlySpan<byte> Ahead => buffer.AsSpan(position, end - position);

    public bool AtEnd => position == end && !Fetch();

    public static InputException CutOff() => new("The file is cut off: it ends in the middle of its data.");

    /// <summary>The next bytes, without passing them; fewer at the end of the file.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        while (end - position < count && Fetch()) { }

        return Ahead[..Math.Min(count, end - position)];
    }

    public ReadOnlySpan<byte> Bytes(int count) =>
        end - position >= count || Peek(count).Length == count ? Pass(count) : throw CutOff();

    public void SkipBytes(long count)
    {
        while (count > 0)
        {
            count -= AtEnd ? throw CutOff() : Pass((int)Math.Min(count, end - position)).Length;
        }
    }

    /// <summary>Checks a count from a header against the rest of the file, before anything is made for it.</summary>
    public int Announced(long count, string what, int leastBytesEach = 1)
    {
        long left = length - bytesBefore - position + 1;
        return count < 0 ? throw Error($"{count} is no number of {what}.")
            : count > left / leastBytesEach
                ? throw new InputException(
                    $"The file is cut off, or its header is wrong: it announces {count} {what}, but only "
                        + $"{Math.Max(left - 1, 0)} bytes follow."
                )
            : Limits.Check(count, Limits.MostValues, what);
    }

    public InputException Error(string cause)
    {
        var before = buffer.AsSpan(0, position);
        long feeds = feedsBefore + before.Count((byte)'\n'),
            line = 1 + (feeds > 0 ? feeds : returnsBefore + before.Count((byte)'\r'));
        return new(IsBinary ? $"Byte {bytesBefore + position}: {cause}" : $"Line {line}: {cause}");
    }

    protected ReadOnlySpan<byte> Pass(int count)
    {
        position += count;
        return buffer.AsSpan(position - count, count);
    }

    protected void Unread(int count) => position -= count;

    /// <summary>Makes <see cref="Ahead"/> longer. False at the end of the file.</summary>
    protected bool Fetch()
    {
        var passed = buffer.AsSpan(0, position);
        feedsBefore += passed.Count((byte)'\n');
        returnsBefore += passed.Count((byte)'\r');
        Ahead.CopyTo(buffer);
        (bytesBefore, end, position) = (bytesBefore + position, end - position, 0);
        if (end == buffer.Length)
        {
            throw Error($"a word or a line is longer than {Limits.LongestLine} bytes.");
        }

        int read = stream.ReadAtLeast(buffer.AsSpan(end), buffer.Length - end, throwOnEndOfStream: false);
        end += read;
        return read > 0;
    }
}
