namespace AbemCluster.Formats.Text;

/// <summary>Text from files and from other users, in forms that cannot steer a terminal.</summary>
internal static class SafeText
{
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? '?' : letter));

    /// <summary>A piece of a file, made short and safe to print in a message.</summary>
    public static string Quote(string text)
    {
        const int Longest = 40;
        string start = Printable(string.Concat(text.Take(Longest)));
        return text.Length > Longest ? $"'{start}...'" : $"'{start}'";
    }

    public static string Quote(ReadOnlySpan<byte> text) => Quote(Encodings.Decode(text));

    /// <summary>A parser's own message, which may repeat any amount of the file.</summary>
    public static string Complaint(string message) => Printable(message[..Math.Min(message.Length, 200)]);
}
