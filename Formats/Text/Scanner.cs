using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Text;

/// <summary>
/// Reads words, numbers and little-endian binary values from a file, and knows where it is when one is wrong.
/// </summary>
internal sealed class Scanner(byte[] file)
{
    private readonly byte[] bytes = InputFile.ToUtf8(file);
    private int position;

    public int Remaining => bytes.Length - position;

    public bool EndsWithLineBreak => bytes.AsSpan().TrimEnd(" \t\u001a"u8) is [.., (byte)'\n' or (byte)'\r'];

    /// <summary>The next word, on this line or a later one; null at the end of the file.</summary>
    public string? TryWord()
    {
        while (position < bytes.Length && IsSpace(bytes[position]))
        {
            position++;
        }

        int start = position;
        while (position < bytes.Length && !IsSpace(bytes[position]))
        {
            position++;
        }

        return start == position ? null : Encoding.UTF8.GetString(bytes, start, position - start);
    }

    public string Word() => TryWord() ?? throw CutOff();

    /// <summary>
    /// The next word on this line, before any comment; a backslash continues the line. Null if there is none.
    /// </summary>
    public string? TryWordOnLine()
    {
        while (position < bytes.Length && IsSpace(bytes[position]) && !IsLineBreak(bytes[position]))
        {
            position++;
        }

        if (position == bytes.Length || IsLineBreak(bytes[position]) || bytes[position] == '#')
        {
            return null;
        }

        string word = Word();
        return word == "\\" ? Word() : word.TrimEnd('\\');
    }

    /// <summary>
    /// Moves past the end of this line. Binary data may follow, so it takes one line break and no more.
    /// </summary>
    public void SkipLine()
    {
        int length = bytes.AsSpan(position).IndexOfAny("\r\n"u8);
        position =
            length < 0
                ? bytes.Length
                : position + length + (bytes.AsSpan(position + length).StartsWith("\r\n"u8) ? 2 : 1);
    }

    /// <summary>Moves past the next occurrence of a text.</summary>
    public void SkipPast(string text)
    {
        int offset = bytes.AsSpan(position).IndexOf(Encoding.UTF8.GetBytes(text));
        position += offset < 0 ? throw CutOff() : offset + Encoding.UTF8.GetByteCount(text);
    }

    public void Expect(string keyword)
    {
        string word = Word();
        if (!word.Equals(keyword, StringComparison.OrdinalIgnoreCase))
        {
            throw Unexpected(word, $"'{keyword}'");
        }
    }

    public double Number(string? word) =>
        word is not null && Numbers.TryParse(word, out double value)
            ? value
            : throw Unexpected(word, "a finite number");

    public long Integer(string? word) =>
        long.TryParse(word, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long value)
            ? value
            : throw Unexpected(word, "a whole number");

    public Point3 Point(Func<string?> next) => new(Number(next()), Number(next()), Number(next()));

    public T Binary<T>()
        where T : unmanaged
    {
        T value = MemoryMarshal.TryRead(bytes.AsSpan(position), out T read) ? read : throw CutOff();
        position += Unsafe.SizeOf<T>();
        return value;
    }

    public InputException Unexpected(string? word, string expected) =>
        Remaining == 0
            ? new(
                $"The file is cut off, or ends in {(word is null ? "nothing" : InputFile.Quote(word))} where "
                    + $"{expected} should be."
            )
            : Error(
                $"expected {expected}, but found {(word is null ? "the end of the line" : InputFile.Quote(word))}."
            );

    public InputException Error(string cause)
    {
        var before = bytes.AsSpan(0, position);
        return new($"Line {1 + Math.Max(before.Count((byte)'\n'), before.Count((byte)'\r'))}: {cause}");
    }

    private static InputException CutOff() => new("The file is cut off: it ends in the middle of its data.");

    /// <summary>0x1A is the end-of-file mark of DOS.</summary>
    private static bool IsSpace(byte letter) => letter is (byte)' ' or (>= 9 and <= 13) or 0x1A;

    private static bool IsLineBreak(byte letter) => letter is (byte)'\n' or (byte)'\r';
}
