using System.Globalization;

namespace AbemCluster.Hardware;

/// <summary>Reads Linux's reports. One that is missing or not readable is empty.</summary>
internal static class KernelFiles
{
    public static string[] Lines(string path)
    {
        try
        {
            return File.Exists(path) ? File.ReadAllLines(path) : [];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    /// <summary>
    /// The number that follows a key at the start of a line, or without a key the file's only number.
    /// </summary>
    public static long? Number(string path, string? key = null) =>
        long.TryParse(
            Lines(path)
                .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .FirstOrDefault(words => key is null || words.FirstOrDefault() == key)
                ?.ElementAtOrDefault(key is null ? 0 : 1),
            CultureInfo.InvariantCulture,
            out long number
        )
            ? number
            : null;
}
