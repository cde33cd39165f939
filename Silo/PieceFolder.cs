using AbemCluster.Grains.Jobs;

namespace AbemCluster.Silo;

/// <summary>
/// The pieces of large checkpoints, as files in a folder that all silos share. Each job has a folder in it. A file has
/// a new name and counts only once Redis holds that name, so a coordinator that has lost its claim changes nothing.
/// </summary>
/// <param name="path">Null for a silo that has none.</param>
internal sealed class PieceFolder(string? path)
{
    public bool IsGiven => path is not null;

    /// <summary>The jobs with a folder that has not changed for some time.</summary>
    public string[] JobsUnchangedFor(TimeSpan time) =>
        path is null
            ? []
            :
            [
                .. from folder in new DirectoryInfo(path).GetDirectories()
                where JobRecord.IsId(folder.Name) && TimeProvider.System.GetUtcNow() - folder.LastWriteTimeUtc > time
                select folder.Name,
            ];

    /// <exception cref="InputException">Files cannot be made in it.</exception>
    public void RequireUsable()
    {
        try
        {
            using var trial = path is null
                ? null
                : File.Create(Path.Combine(path, $".trial-{Guid.NewGuid():N}"), 1, FileOptions.DeleteOnClose);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"--piece-folder: {path} cannot be used. {error.Message}", error);
        }
    }

    /// <summary>Returns the name of the new file, once that is on the disk.</summary>
    public Task<string> WriteAsync(string job, ReadOnlyMemory<byte> bytes) => UseAsync(job, async folder =>
        {
            // The piece folder itself is never made here, since the other silos might not see it.
            _ = Directory.Exists(path)
                ? Directory.CreateDirectory(folder)
                : throw new DirectoryNotFoundException("It is gone.");
            string name = $"{Guid.NewGuid():N}",
                file = Path.Combine(folder, name);
            try
            {
                using var handle = File.OpenHandle(file, FileMode.CreateNew, FileAccess.Write);
                await RandomAccess.WriteAsync(handle, bytes, fileOffset: 0);
                RandomAccess.FlushToDisk(handle);
                return name;
            }
            catch (IOException)
            {
                File.Delete(file);
                throw;
            }
        });

    /// <summary>
    /// Empty if the file is missing from its job's folder. If that is missing too, this silo may have the wrong piece
    /// folder, which is no damage.
    /// </summary>
    public Task<byte[]> ReadAsync(string job, string name) =>
        UseAsync(job, folder =>
            Directory.Exists(folder) && !File.Exists(In(folder, name))
                ? Task.FromResult<byte[]>([])
                : File.ReadAllBytesAsync(In(folder, name))
        );

    /// <summary>What cannot be deleted now goes when the job has expired.</summary>
    public void Delete(string job, IEnumerable<string> names) =>
        Try(job, folder => names.ToList().ForEach(name => File.Delete(In(folder, name))));

    public void Delete(string job) => Try(job, folder => Directory.Delete(folder, recursive: true));

    private static string In(string folder, string name) => Path.Combine(folder, Path.GetFileName(name));

    private void Try(string job, Action<string> delete)
    {
        try
        {
            if (path is not null && JobRecord.IsId(job))
            {
                delete(Path.Combine(path, job));
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Another silo was first, or the folder is away.
        }
    }

    private async Task<T> UseAsync<T>(string job, Func<string, Task<T>> use)
    {
        try
        {
            string root = path ?? throw new IOException("This silo has none, but the job has pieces in one.");
            return await Task.Run(() => use(Path.Combine(root, job)));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw StoreOutageException.OfFolder(error);
        }
    }
}
