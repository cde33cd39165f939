namespace AbemCluster.Formats.Results;

/// <summary>
/// Creates a result folder, and keeps other runs out of it until this process lets go or ends. What it created and
/// finds empty then is removed again.
/// </summary>
internal sealed class FolderLock : IDisposable
{
    private readonly List<string> created;
    private readonly FileStream file;

    /// <param name="location">The result folder.</param>
    /// <param name="inner">The folder inside it that holds the lock.</param>
    /// <exception cref="InputException">The folder cannot be written, or is in use.</exception>
    public FolderLock(string location, string inner)
    {
        created = [inner];
        for (
            string? up = Path.GetDirectoryName(inner);
            !string.IsNullOrEmpty(up) && !Path.Exists(up);
            up = Path.GetDirectoryName(up)
        )
        {
            created.Add(up);
        }

        string path = Path.Combine(inner, ".lock");
        try
        {
            Directory.CreateDirectory(inner);
            file = new(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause =
                File.Exists(location) ? "it is a file."
                : error is IOException && File.Exists(path) ? "another run is using it."
                : $"no folder can be made there. {error.Message}";
            throw new InputException($"Results cannot be written to '{location}': {cause}", error);
        }
    }

    public void Dispose()
    {
        file.Dispose();
        try
        {
            created.ForEach(Directory.Delete);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // It is not empty, and so neither are those around it.
        }
    }
}
