using AbemCluster.Jobs;

namespace AbemCluster.Formats.Results;

/// <summary>Finds the job that a result folder holds.</summary>
internal static class StoredRun
{
    /// <summary>The run that was started last, as far as it came.</summary>
    /// <exception cref="InputException">The folder holds none that can be read.</exception>
    public static async Task<Job> LatestAsync(string folder, Action<string> onDamage)
    {
        Require(folder);
        var checkpoints = new CheckpointFiles(folder);
        var files = checkpoints.NewestFirst;
        int ofResults = ResultFolder.NamedCheckpoint(folder)?.Run ?? 0,
            run = files.Select(file => file.Run).Append(ofResults).Max();
        return await checkpoints.LoadAsync(files.Where(file => file.Run == run), onDamage)
            ?? (
                run == ofResults && ResultFolder.HasSummary(folder) ? ResultReader.Read(folder)
                : run == 0 ? throw new InputException($"{folder} holds no checkpoint and no results.")
                : throw new InputException($"{folder} has no checkpoint of its last run that is whole.")
            );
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
        var (checkpoints, named) = (new CheckpointFiles(folder), ResultFolder.NamedCheckpoint(folder));
        return await checkpoints.LoadAsync(checkpoints.NewestFirst.Where(file => file == named), onDamage)
            ?? ResultReader.Read(folder);
    }

    /// <summary>The newest checkpoint, if the folder has results that are older.</summary>
    public static CheckpointFile? AheadOfResults(string folder) =>
        new CheckpointFiles(folder).NewestFirst.FirstOrDefault() is { } newest
        && ResultFolder.HasSummary(folder)
        && (
            ResultFolder.NamedCheckpoint(folder) is not { } named
            || (newest.Run, newest.Level).CompareTo((named.Run, named.Level)) > 0
        )
            ? newest
            : null;

    public static bool Exists(string folder) =>
        ResultFolder.HasSummary(folder) || new CheckpointFiles(folder).NewestFirst.Length > 0;

    /// <summary>Where the sweep that <see cref="OfResultsAsync"/> gives keeps one of its wavenumbers.</summary>
    public static string PartOfResults(string folder, Job plan, int index) =>
        ResultFolder.PartLocation(
            plan.IsCompact ? new CheckpointFiles(folder).Folder : folder,
            (ResultFolder.NamedCheckpoint(folder) ?? new CheckpointFiles(folder).NewestFirst[0]).Run,
            index
        );

    public static void Require(string folder) =>
        InputException.Unless(Directory.Exists(folder), $"{folder}: There is no such folder.");
}
