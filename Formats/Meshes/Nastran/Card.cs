using System.Runtime.InteropServices;
using System.Text;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Nastran;

/// <summary>
/// One entry of bulk data, joined from its lines in short, long or free field. Fields count from 0 after the name.
/// One object serves for entry after entry.
/// </summary>
internal sealed class Card
{
    private const int Short = 8,
        DataEnd = 72,
        Width = 80;

    private readonly List<byte> text = [];
    private readonly List<int> ends = [];
    private byte[] marker = [];

    /// <summary>In capitals, and empty if there is no entry.</summary>
    public string Name { get; private set; } = "";

    public long Line { get; private set; }

    /// <summary>Whether a continuation was marked as belonging to another entry.</summary>
    public bool IsMismatched { get; private set; }

    public ReadOnlySpan<byte> this[int field] =>
        field < ends.Count ? CollectionsMarshal.AsSpan(text)[(field == 0 ? 0 : ends[field - 1])..ends[field]] : [];

    public static bool Continues(ReadOnlySpan<byte> line) =>
        line[0] is (byte)'+' or (byte)'*' || Head(line) is [] or [(byte)'+' or (byte)'*', ..];

    public void Begin(ReadOnlySpan<byte> line, long number)
    {
        var name = Head(line).TrimEnd("* "u8);
        name = name.IndexOf((byte)' ') is var space and > 0 ? name[..space].TrimEnd((byte)'*') : name;
        (Name, Line, IsMismatched, marker) = (
            name.Is(Name) ? Name : Encoding.Latin1.GetString(name).ToUpperInvariant(),
            number,
            false,
            []
        );
        text.Clear();
        ends.Clear();
        Add(line);
    }

    public void Continue(ReadOnlySpan<byte> line)
    {
        var own = Head(line).TrimStart("+* "u8);
        IsMismatched |=
            own.Length > 0
            && marker.Length > 0
            && !Ascii.EqualsIgnoreCase(own, marker)
            && !Ascii.EqualsIgnoreCase(own, marker.AsSpan(1));
        Add(line);
    }

    public void Clear() => Name = "";

    public long Integer(int field) => IntegerOrBlank(field) ?? throw Wrong(field, "a whole number");

    public long? IntegerOrBlank(int field) =>
        this[field].IsEmpty ? null
        : Numbers.TryParseWhole(this[field], out long value) ? value
        : throw Wrong(field, "a whole number");

    public Point3 Point(int first) => new(Real(first), Real(first + 1), Real(first + 2));

    public InputException Error(string cause) => new($"Line {Line}: {cause}");

    /// <summary>The first field: up to a comma or a tab, and eight columns at most.</summary>
    private static ReadOnlySpan<byte> Head(ReadOnlySpan<byte> line)
    {
        int end = line.IndexOfAny(",\t"u8);
        return line[..(end >= 0 && (end < Short || line[end] == ',') ? end : Math.Min(Short, line.Length))]
            .Trim((byte)' ');
    }

    /// <summary>A blank is zero, and the exponent needs no letter: 1.5-3.</summary>
    private double Real(int field)
    {
        var word = this[field];
        int sign = word.LastIndexOfAny("+-"u8);
        if (sign > 0 && word.Length < Width && word[sign - 1] is (byte)'.' or (>= (byte)'0' and <= (byte)'9'))
        {
            word = (byte[])[.. word[..sign], (byte)'e', .. word[sign..]];
        }

        return word.IsEmpty ? 0
            : Numbers.TryParse(word, out double value) ? value
            : throw Wrong(field, "a finite number");
    }

    private void Add(ReadOnlySpan<byte> line)
    {
        var head = Head(line);
        int count = head.Contains((byte)'*') ? 4 : 8;
        if (line.Contains((byte)','))
        {
            AddFree(line[(line.IndexOf((byte)',') + 1)..], count);
        }
        else if (head.TrimEnd("* "u8).Contains((byte)' ') && head[0] is not ((byte)'+' or (byte)'*'))
        {
            AddSpaced(line);
        }
        else
        {
            AddFixed(line.Contains((byte)'\t') ? WithoutTabs(line) : line, count);
        }
    }

    private void AddFixed(ReadOnlySpan<byte> line, int count)
    {
        int width = (DataEnd - Short) / count;
        for (int start = Short; start < DataEnd; start += width)
        {
            AddField(line[Math.Min(start, line.Length)..Math.Min(start + width, line.Length)]);
        }

        marker = line.Length > DataEnd ? [.. line[DataEnd..Math.Min(Width, line.Length)].Trim("+* "u8)] : [];
    }

    /// <summary>A line may run on past its fields, so the one after them may be a marker or a value.</summary>
    private void AddFree(ReadOnlySpan<byte> line, int count)
    {
        line = line.TrimEnd(", \t"u8);
        var (added, total) = (0, line.Count((byte)',') + 1);
        marker = [];
        foreach (var range in line.Split((byte)','))
        {
            var field = line[range].Trim(" \t"u8);
            if (added == total - 1 && IsMarker(field, isAfterFields: added == count))
            {
                marker = [.. field.Trim("+* "u8)];
                break;
            }

            AddField(field);
            added++;
        }

        for (; added % count != 0; added++)
        {
            AddField([]);
        }
    }

    private static bool IsMarker(ReadOnlySpan<byte> last, bool isAfterFields) =>
        isAfterFields
            ? last is not [(>= (byte)'0' and <= (byte)'9') or (byte)'-' or (byte)'.', ..]
            : last is [(byte)'+' or (byte)'*'] or [(byte)'+' or (byte)'*', >= (byte)'A', ..];

    /// <summary>Values typed with spaces between them, out of their columns.</summary>
    private void AddSpaced(ReadOnlySpan<byte> line)
    {
        line = line.TrimStart((byte)' ');
        line = line[(line.IndexOf((byte)' ') + 1)..];
        foreach (var range in line.SplitAny(" \t"u8))
        {
            if (line[range] is not ([] or [(byte)'+']))
            {
                AddField(line[range]);
            }
        }
    }

    private void AddField(ReadOnlySpan<byte> field)
    {
        text.AddRange(field.Trim((byte)' '));
        ends.Add(text.Count);
    }

    private static byte[] WithoutTabs(ReadOnlySpan<byte> line)
    {
        List<byte> spaced = [];
        foreach (byte letter in line[..Math.Min(Width, line.Length)])
        {
            spaced.AddRange(letter == '\t' ? "        "u8[(spaced.Count % Short)..] : [letter]);
        }

        return [.. spaced];
    }

    private InputException Wrong(int field, string wanted) =>
        Error(
            $"value {field + 1} of {SafeText.Printable(Name)} must be {wanted}, but is "
                + $"{(this[field].IsEmpty ? "blank" : SafeText.Quote(this[field]))}."
        );
}
