using System.Buffers.Text;
using System.Globalization;
using AbemCluster.Geometry;
using csFastFloat;

namespace AbemCluster.Formats.Text;

internal static class Numbers
{
    public const int LongestSeries = 2000;

    /// <summary>What <see cref="Series"/> asks of a range, for a message.</summary>
    public static string RangeRule => $"FROM:TO:COUNT with different ends and a COUNT from 2 to {LongestSeries}";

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
        FastDoubleParser.TryParseDouble(word, out int used, out value) && used == word.Length
            ? double.IsFinite(value)
            : TryParse(Encodings.Decode(word), out value);

    public static bool TryParseWhole(ReadOnlySpan<byte> word, out long value) =>
        Utf8Parser.TryParse(word, out value, out int used) && used == word.Length;

    /// <summary>As C libraries print them: nan, -nan(ind), inf, Infinity, 1.#QNAN or -1.#IND.</summary>
    public static bool IsNaNOrInfinity(ReadOnlySpan<byte> word) =>
        word.TrimStart("+-"u8) is { Length: >= 3 } rest
        && (rest[..3].Is("nan") || rest[..3].Is("inf") || rest[..3].Is("1.#"));

    /// <summary>Finite numbers between separators; null if the text is anything else.</summary>
    public static double[]? List(string text, char separator = ',') =>
        Array.ConvertAll(text.Split(separator), part => TryParse(part, out double value) ? value : double.NaN)
            is var values
        && values.All(double.IsFinite)
            ? values
            : null;

    /// <summary>A list, or FROM:TO:COUNT for evenly spaced numbers with both ends.</summary>
    public static double[]? Series(string text) =>
        List(text, ':') switch
        {
            [var from, var to, var count] => count is >= 2 and <= LongestSeries && double.IsInteger(count) && from != to
                ? [.. Enumerable.Range(0, (int)count).Select(i => ((from * (count - 1 - i)) + (to * i)) / (count - 1))]
            : count == 1 && from == to ? [from]
            : null,
            _ => List(text) is { Length: <= LongestSeries } values ? values : null,
        };

    /// <summary>X,Y or X,Y,Z.</summary>
    public static Point3? ToVector(string text) =>
        List(text) switch
        {
            [var x, var y] => new(x, y, 0),
            [var x, var y, var z] => new(x, y, z),
            _ => null,
        };

    /// <summary>RE or RE,IM.</summary>
    public static Complex? ToComplex(string text) =>
        List(text) switch
        {
            [var real] => real,
            [var real, var imaginary] => new Complex(real, imaginary),
            _ => null,
        };

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Format(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    /// <summary>The cells of a CSV row. A missing value is an empty cell.</summary>
    public static string FormatRow(double?[] cells) =>
        string.Join(',', cells.Select(cell => cell is { } value ? Format(value) : ""));
}
