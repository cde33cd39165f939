using System.Runtime.CompilerServices;
using System.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Text;

/// <summary>Reads words, lines and numbers from a file, and knows where it is when one is wrong.</summary>
internal sealed class Scanner(Stream file) : FileWindow(Encodings.ToUtf8(file), file.Length)
{
    /// <summary>Whether reading has come to a last line that has no line break.</summary>
    public bool EndsInMidLine { get; private set; }

    /// <summary>The next word, on this line or a later one; empty at the end of the file.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<byte> TryWord()
    {
        SkipSpace(overLines: true);
        for (int length = 0; ;)
        {
            var ahead = Ahead;
            while (length < ahead.Length && !IsSpace(ahead[length]))
            {
                length++;
            }

            if (length < ahead.Length)
            {
                return Pass(length);
            }

            if (!Fetch())
            {
                EndsInMidLine |= length > 0;
                return Pass(length);
            }
        }
    }

    public ReadOnlySpan<byte> Word() => TryWord() is { IsEmpty: false } word ? word : throw CutOff();

    /// <summary>The next word in lower case, for headers. Empty at the end of the file.</summary>
    public string TryKeyword() => TryWord().Lower();

    /// <summary>The next word on this line before any comment, or empty. A backslash continues the line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<byte> TryWordOnLine()
    {
        SkipSpace(overLines: false);
        if (Ahead is [] or [(byte)'\n' or (byte)'\r' or (byte)'#', ..])
        {
            return [];
        }

        var word = TryWord();
        word = word is [(byte)'\\'] ? Word() : word;
        if (word is not [_, .., (byte)'\\'])
        {
            return word;
        }

        // A backslash that touches a word is left for the next call.
        Unread(1);
        return word[..^1];
    }

    /// <summary>The rest of this line. Its line break is not passed.</summary>
    public ReadOnlySpan<byte> RestOfLine()
    {
        int length;
        while ((length = Ahead.IndexOfAny("\r\n"u8)) < 0 && Fetch()) { }

        return Pass(length < 0 ? Ahead.Length : length);
    }

    /// <summary>The rest of this line as a name, without quotation marks.</summary>
    public string Name() => SafeText.Printable(Encodings.Decode(RestOfLine()).Trim().Trim('"', '\u001a').Trim());

    /// <summary>Moves past the end of this line. Binary data may follow, so it takes one line break, no more.</summary>
    public void SkipLine()
    {
        RestOfLine();
        EndsInMidLine |= AtEnd;
        Pass(Peek(2) is [(byte)'\r', (byte)'\n'] ? 2 : Math.Min(1, Ahead.Length));
    }

    /// <summary>Moves to the next word that is not in a comment. False if there is none.</summary>
    public bool SkipComments()
    {
        for (SkipSpace(overLines: true); Ahead is [(byte)'#', ..]; SkipSpace(overLines: true))
        {
            RestOfLine();
        }

        return !AtEnd;
    }

    /// <summary>Moves past the next occurrence of a keyword that begins with a sign, such as $EndNodes.</summary>
    public void SkipPast(string keyword)
    {
        while (!Peek(keyword.Length).Is(keyword))
        {
            Bytes(1);
            int distance = Ahead.IndexOf((byte)keyword[0]);
            Pass(distance < 0 ? Ahead.Length : distance);
        }

        Pass(keyword.Length);
    }

    /// <summary>Passes the next word only if it is this one. Binary data may be there instead.</summary>
    public bool Accept(string keyword)
    {
        if (!IsBinary)
        {
            SkipSpace(overLines: true);
        }

        return Peek(keyword.Length).Is(keyword) && !TryWord().IsEmpty;
    }

    public void Expect(string keyword)
    {
        var word = Word();
        if (!word.Is(keyword))
        {
            throw Unexpected(word, $"'{keyword}'");
        }
    }

    /// <summary>What follows the announced data would be lost without a word.</summary>
    public void ExpectEnd()
    {
        if (SkipComments())
        {
            throw Error("the file holds more than its header announces.");
        }
    }

    public double Number(ReadOnlySpan<byte> word) =>
        Numbers.TryParse(word, out double value)
            ? value
            : throw Unexpected(word, "a finite number", word.Contains((byte)',') ? " Write a decimal point." : "");

    public long Integer(ReadOnlySpan<byte> word) =>
        Numbers.TryParseWhole(word, out long value) ? value : throw Unexpected(word, "a whole number");

    public double Number() => Number(Word());

    public long Integer() => Integer(Word());

    public Point3 PointOnLine() => new(Number(TryWordOnLine()), Number(TryWordOnLine()), Number(TryWordOnLine()));

    /// <summary>Checks the number of a vertex, in a file that counts them from 0.</summary>
    public int Vertex(double number, int count) =>
        number >= 0 && number < count && double.IsInteger(number)
            ? (int)number
            : throw Error($"a face names vertex {number}, but there are {count}, counted from 0.");

    public InputException Unexpected(ReadOnlySpan<byte> word, string expected, string advice = "")
    {
        string? found = word.IsEmpty ? null : SafeText.Quote(word);
        return AtEnd
            ? new($"The file is cut off, or ends in {found ?? "nothing"} where {expected} should be.")
            : Error($"expected {expected}, but found {found ?? "the end of the line"}.{advice}");
    }

    /// <summary>0x1A is the end-of-file mark of DOS, and some writers pad with zeros.</summary>
    private static bool IsSpace(byte letter) => letter <= ' ' && letter is (byte)' ' or (>= 9 and <= 13) or 0x1A or 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SkipSpace(bool overLines)
    {
        do
        {
            var ahead = Ahead;
            int length = 0;
            while (
                length < ahead.Length
                && IsSpace(ahead[length])
                && (overLines || ahead[length] is not ((byte)'\n' or (byte)'\r'))
            )
            {
                length++;
            }

            Pass(length);
        } while (Ahead.IsEmpty && Fetch());
    }
}

internal static class Words
{
    extension(ReadOnlySpan<byte> word)
    {
        /// <summary>Compares in any letter case.</summary>
        public bool Is(string keyword) => Ascii.EqualsIgnoreCase(word, keyword);

        public string Lower() => Encodings.Decode(word).ToLowerInvariant();
    }
}
