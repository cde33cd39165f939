namespace AbemCluster.Formats.Text;

/// <summary>The one place where users' files are opened.</summary>
internal static class InputFile
{
    /// <summary>Parses a file's text, in which line feeds end the lines, and puts its name before any error.</summary>
    public static T ReadText<T>(string path, int mostBytes, Func<string, T> parse) =>
        Open(path, stream => parse(Encodings.Text(Whole(stream, mostBytes))));

    /// <summary>The same for its bytes. The stream can seek, and is not empty.</summary>
    public static T Open<T>(string path, Func<Stream, T> parse) => Naming(path, () =>
        {
            try
            {
                using var stream = OpenSeekable(path);
                return stream.Length > 0 ? parse(stream) : throw new InputException("The file is empty.");
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                throw new InputException(
                    Directory.Exists(path) ? "It is a folder, not a file."
                        : error is FileNotFoundException or DirectoryNotFoundException ? "There is no such file."
                        : error.Message,
                    error
                );
            }
        });

    /// <summary>Puts a file's name before any error in the work on its content.</summary>
    public static T Naming<T>(string path, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException error)
        {
            throw new InputException($"{SafeText.Printable(path)}: {error.Message}", error);
        }
    }

    public static byte[] Whole(Stream stream, int mostBytes) =>
        Start(stream, Limits.Check(stream.Length, mostBytes, "bytes"));

    /// <summary>Up to so many of the first bytes. The stream is left at its beginning.</summary>
    public static byte[] Start(Stream stream, int count)
    {
        var bytes = new byte[Math.Min(count, stream.Length)];
        stream.Position = 0;
        int read = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return read == bytes.Length ? bytes : bytes[..read];
    }

    private static Stream OpenSeekable(string path)
    {
        InputException.Unless(path.Length > 0 && !path.Contains('\0'), "That is no file name.");
        var file = File.OpenRead(path);
        if (file.CanSeek)
        {
            return file;
        }

        using (file)
        {
            var piped = new MemoryStream();
            file.CopyTo(piped);
            piped.Position = 0;
            return piped;
        }
    }
}
