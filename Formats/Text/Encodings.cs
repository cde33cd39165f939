using System.Text;
using System.Text.Unicode;

namespace AbemCluster.Formats.Text;

/// <summary>
/// Drops a byte-order mark, and turns UTF-16 and UTF-32 into UTF-8. Anything else is left as it is until a name is
/// wanted: numbers and keywords are ASCII in every code page, and binary data must not be touched.
/// </summary>
internal static class Encodings
{
    private const int Western = 1252;

    public static byte[] ToUtf8(byte[] bytes) =>
        Detect(bytes) switch
        {
            (null, 0) => bytes,
            (null, int mark) => bytes[mark..],
            ({ } wide, int mark) => Encoding.Convert(wide, Encoding.UTF8, bytes, mark, bytes.Length - mark),
        };

    public static Stream ToUtf8(Stream file)
    {
        var (wide, mark) = Detect(InputFile.Start(file, 8));
        file.Position = mark;
        return wide is null ? file : Encoding.CreateTranscodingStream(file, wide, Encoding.UTF8, leaveOpen: true);
    }

    /// <summary>UTF-8 if it is valid as that, or else Windows' Western code page, which includes Latin-1.</summary>
    public static string Decode(ReadOnlySpan<byte> text) =>
        (Utf8.IsValid(text) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(Western)!).GetString(text);

    /// <summary>A whole file, with line feeds between its lines, and without the end-of-file mark of DOS.</summary>
    public static string Text(byte[] file) =>
        Decode(ToUtf8(file)).TrimEnd('\u001a', '\0').Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n');

    private static (Encoding? Wide, int Mark) Detect(ReadOnlySpan<byte> start) =>
        start switch
        {
            [0xEF, 0xBB, 0xBF, 0xEF, 0xBB, 0xBF, ..] => (null, 6),
            [0xEF, 0xBB, 0xBF, ..] => (null, 3),
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            [not 0, 0, not 0, 0, ..] => (Encoding.Unicode, 0),
            [0, not 0, 0, not 0, ..] => (Encoding.BigEndianUnicode, 0),
            _ => (null, 0),
        };
}
