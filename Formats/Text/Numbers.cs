using System.Buffers.Text;
using System.Globalization;

namespace AbemCluster.Formats.Text;

internal static class Numbers
{
    /// <summary>
    /// Reads a finite number with a decimal point, whatever the locale. A Fortran exponent or a typeset minus will do.
    /// </summary>
    public static bool TryParse(string text, out double value) =>
        double.TryParse(
            text.Replace('D', 'e').Replace('d', 'e').Replace('\u2212', '-'),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out value
        ) && double.IsFinite(value);

    /// <summary>The same for a word of a file.</summary>
    public static bool TryParse(ReadOnlySpan<byte> word, out double value) =>
        Utf8Parser.TryParse(word, out value, out int used) && used == word.Length
            ? double.IsFinite(value)
            : TryParse(Encodings.Decode(word), out value);

    public static bool TryParseWhole(ReadOnlySpan<byte> word, out long value) =>
        Utf8Parser.TryParse(word, out value, out int used) && used == word.Length;

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Format(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    /// <summary>The cells of a CSV row. A missing value is an empty cell.</summary>
    public static string FormatRow(double?[] cells) =>
        string.Join(',', cells.Select(cell => cell is { } value ? Format(value) : ""));
}
