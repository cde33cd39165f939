using System.Text;

namespace AbemCluster.Formats.Text;

/// <summary>The one place where users' files are opened and decoded.</summary>
internal static class InputFile
{
    /// <summary>Parses a file's bytes, and puts its name before any error.</summary>
    public static T Read<T>(string path, Func<byte[], T> parse)
    {
        byte[] bytes;
        try
        {
            bytes = File.ReadAllBytes(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause =
                Directory.Exists(path) ? "It is a folder, not a file."
                : error is FileNotFoundException or DirectoryNotFoundException ? "There is no such file."
                : error.Message;
            throw new InputException($"{path}: {cause}", error);
        }

        try
        {
            return bytes.Length > 0 ? parse(bytes) : throw new InputException("The file is empty.");
        }
        catch (InputException error)
        {
            throw new InputException($"{path}: {error.Message}", error);
        }
    }

    /// <summary>
    /// Drops a byte-order mark and turns UTF-16 into UTF-8. Anything else is left as it is: numbers and keywords are
    /// ASCII in every code page, and binary data must not be touched.
    /// </summary>
    public static byte[] ToUtf8(byte[] bytes) =>
        bytes switch
        {
            [0xEF, 0xBB, 0xBF, .. var rest] => rest,
            [0xFF, 0xFE, .. var rest] => Encoding.Convert(Encoding.Unicode, Encoding.UTF8, rest),
            [0xFE, 0xFF, .. var rest] => Encoding.Convert(Encoding.BigEndianUnicode, Encoding.UTF8, rest),
            [not 0, 0, not 0, 0, ..] => Encoding.Convert(Encoding.Unicode, Encoding.UTF8, bytes),
            [0, not 0, 0, not 0, ..] => Encoding.Convert(Encoding.BigEndianUnicode, Encoding.UTF8, bytes),
            _ => bytes,
        };

    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? '?' : letter));

    /// <summary>A piece of a file, made short and safe to print in a message.</summary>
    public static string Quote(string text)
    {
        const int Longest = 40;
        string start = Printable(string.Concat(text.Take(Longest)));
        return text.Length > Longest ? $"'{start}...'" : $"'{start}'";
    }
}
