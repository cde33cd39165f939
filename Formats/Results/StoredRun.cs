using AbemCluster.Adaptivity;

namespace AbemCluster.Formats.Results;

/// <summary>Finds the job that a result folder holds.</summary>
internal static class StoredRun
{
    /// <summary>The run that was started last, as far as it came.</summary>
    /// <exception cref="InputException">The folder holds none that can be read.</exception>
    public static Task<Job> LatestAsync(string folder, Action<string> onDamage)
    {
        Require(folder);
        var checkpoints = new CheckpointFiles(folder);
        var files = checkpoints.NewestFirst;
        return files.Length > 0 ? checkpoints.LoadAsync(files.Where(file => file.Run == files[0].Run), onDamage)
            : ResultFolder.HasSummary(folder) ? Task.FromResult(ResultReader.Read(folder))
            : throw new InputException($"{folder} holds no checkpoint and no results. No level was finished there.");
    }

    /// <summary>The solution that the folder's results belong to, or with no results the latest one.</summary>
    /// <exception cref="InputException">The folder holds none that can be read.</exception>
    public static async Task<Job> OfResultsAsync(string folder, Action<string> onDamage)
    {
        if (!ResultFolder.HasSummary(folder))
        {
            return await LatestAsync(folder, onDamage);
        }

        // The results hold the same solution as their checkpoint, so an earlier level is never needed.
        var checkpoints = new CheckpointFiles(folder);
        try
        {
            string? named = ResultFolder.NamedCheckpoint(folder);
            return await checkpoints.LoadAsync(checkpoints.NewestFirst.Where(file => file.Name == named), onDamage);
        }
        catch (InputException)
        {
            return ResultReader.Read(folder);
        }
    }

    public static void Require(string folder) =>
        InputException.Unless(Directory.Exists(folder), $"{folder}: There is no such folder.");
}
