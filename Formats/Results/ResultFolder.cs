using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using AbemCluster.Adaptivity;
using AbemCluster.Formats.Pages;
using AbemCluster.Jobs;

namespace AbemCluster.Formats.Results;

/// <summary>
/// The folder of one run. Files are written whole in a hidden folder inside it and then renamed, the summary last: a
/// folder with a summary is complete, and earlier results stay until the new ones are on disk.
/// </summary>
internal sealed partial class ResultFolder : IDisposable
{
    public const string SummaryName = "summary.json";

    private readonly CheckpointFiles checkpoints;
    private readonly FolderLock held;
    private readonly bool replace;
    private readonly int run;

    /// <summary>Checks, before any long work, that results can be written to the folder, and creates it.</summary>
    private ResultFolder(string location, bool replace, bool continues)
    {
        (Location, this.replace, checkpoints) = (location, replace, new(location));
        InputException.Unless(
            replace || continues || !Entries(ResultName()).Any(File.Exists),
            $"{location} already holds results. Add --force to replace them, or choose another --out."
        );
        InputException.Unless(
            !Entries(ResultName()).Any(Directory.Exists),
            $"{location} has a folder with the name of a result file."
        );
        held = new(location, checkpoints.Folder);
        var latest = checkpoints.NewestFirst.FirstOrDefault();
        int lastRun = Math.Max(latest?.Run ?? 0, NamedCheckpoint(location)?.Run ?? 0);
        run = continues ? Math.Max(1, lastRun) : lastRun + 1;
        Unfinished = replace || continues ? null : latest;
    }

    public string Location { get; }

    /// <summary>The last checkpoint of an earlier run here that left no results. It is kept.</summary>
    public CheckpointFile? Unfinished { get; }

    /// <summary>For a part of a sweep: the file in the sweep's folder that holds the plot library.</summary>
    private string? SharedPlots { get; init; }

    /// <summary>
    /// For a new run. With <paramref name="replace"/>, its results replace all that earlier runs left.
    /// </summary>
    public static ResultFolder Start(string location, bool replace) => new(location, replace, continues: false);

    /// <summary>For a new run, in the first of stem, stem-2, stem-3, ... that does not exist.</summary>
    public static ResultFolder StartNew(string stem)
    {
        for (int number = 1; ; number++)
        {
            string name = number == 1 ? stem : $"{stem}-{number}";
            try
            {
                if (!Path.Exists(name))
                {
                    return Start(name, replace: false);
                }
            }
            catch (InputException) when (Directory.Exists(name))
            {
                // Another run has taken it in this moment.
            }
        }
    }

    /// <summary>For the run that was started last in the folder.</summary>
    public static ResultFolder Continue(string location)
    {
        StoredRun.Require(location);
        return new(location, replace: false, continues: true);
    }

    public static string PartLocation(string location, int run, int index) =>
        Path.Combine(location, $"run{run}-k{index:D4}");

    public static bool HasSummary(string location) => File.Exists(Path.Combine(location, SummaryName));

    /// <summary>The checkpoint that a folder's results belong to, if its summary names one.</summary>
    public static CheckpointFile? NamedCheckpoint(string location) =>
        FromSummary(location, summary => CheckpointFiles.Parse((string?)summary["checkpoint"]));

    /// <summary>Writes a checkpoint, and drops those before the one before it.</summary>
    public void Save(Job job) => Prune(checkpoints.Save(run, job));

    /// <summary>Keeps an iterate until the next checkpoint.</summary>
    public void Save(SavedIterate iterate) => checkpoints.Save(iterate);

    public Task<SavedIterate?> LoadIterateAsync() => checkpoints.LoadIterateAsync();

    public void Write(Job job, FieldValues fields, IReadOnlyList<string> notes)
    {
        string? plots = SharedPlots is null ? null : $"../{Path.GetFileName(SharedPlots)}";
        if (SharedPlots is not null && !File.Exists(SharedPlots))
        {
            string staging = Stage([new("plots", ReportPage.WritePlots)]);
            File.Move(Path.Combine(staging, "plots"), SharedPlots, overwrite: true);
            Directory.Delete(staging);
        }

        Write(job, checkpoint => new RunRecord(job, fields, notes, checkpoint) { SharedPlots = plots }.Files());
    }

    /// <summary>Saves a job, and then the files that name its checkpoint. They replace all earlier results.</summary>
    public void Write(Job job, Func<string, IEnumerable<ResultFile>> list)
    {
        var checkpoint = checkpoints.Save(run, job);
        ResultFile[] files = [.. list(checkpoint.Name)];
        string staging = Stage(files);
        string[] earlier = FromSummary(Location, summary => summary["files"]?.Deserialize<string[]>()) ?? [];
        File.Delete(Place(SummaryName));
        Array.ForEach(
            Array.FindAll(Entries(ResultName()), path => earlier.Contains(Path.GetFileName(path))),
            File.Delete
        );
        Array.ForEach(files, file => File.Move(Path.Combine(staging, file.Name), Place(file.Name), overwrite: true));
        Directory.Delete(staging);
        Prune(checkpoint);
        checkpoints.Delete(file => replace && file.Run != run);
        foreach (
            string part in Entries(PartName())
                .Concat(Entries(PartName(), checkpoints.Folder))
                .Where(path => replace && PartName().Match(Path.GetFileName(path)).Groups[1].Value != $"{run}")
        )
        {
            if (File.Exists(part))
            {
                File.Delete(part);
            }
            else
            {
                Directory.Delete(part, recursive: true);
            }
        }
    }

    /// <summary>Where this run's sweep keeps one of its wavenumbers.</summary>
    public string PartLocation(int index) => PartLocation(Location, run, index);

    /// <summary>That folder, for a new run or to go on with the one in it.</summary>
    public ResultFolder OpenPart(int index) =>
        new(PartLocation(index), replace: false, continues: true) { SharedPlots = Place($"run{run}-plotly.js") };

    /// <summary>Where this run's compact sweep keeps the checkpoints of one of its wavenumbers.</summary>
    public string SampleLocation(int index) => PartLocation(checkpoints.Folder, run, index);

    /// <summary>That folder, for a new run or to go on with the one in it.</summary>
    public ResultFolder OpenSample(int index) => new(SampleLocation(index), replace: false, continues: true);

    /// <summary>Writes the checkpoint of a run that has ended, and drops all others.</summary>
    public void SaveOnly(Job job)
    {
        var last = checkpoints.Save(run, job);
        checkpoints.Delete(file => file != last);
    }

    public void Dispose() => held.Dispose();

    private static T? FromSummary<T>(string location, Func<JsonNode, T?> read)
        where T : class
    {
        try
        {
            return JsonNode.Parse(File.ReadAllText(Path.Combine(location, SummaryName))) is { } summary
                ? read(summary)
                : null;
        }
        catch (Exception error) when (error is IOException or JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private static void WriteFile(string path, Action<TextWriter> write)
    {
        using var stream = new FileStream(path, FileMode.CreateNew);
        using var writer = new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false))
        {
            NewLine = "\n",
        };
        write(writer);
        writer.Flush();
        stream.Flush(flushToDisk: true);
    }

    [GeneratedRegex(
        @"^(summary\.json|report\.html|(history|farfield|field|excitations|directivity|bands|frequencies|hrtf)\.csv|"
            + @"hrtf\.sofa|(surface|plane-[0-9]+)\.vtu)$"
    )]
    private static partial Regex ResultName();

    /// <summary>The folder of a sweep's part, or the plot library that the parts share.</summary>
    [GeneratedRegex(@"^run([0-9]+)-(k[0-9]{4}|plotly\.js)$")]
    private static partial Regex PartName();

    private string[] Entries(Regex name, string? inner = null) =>
        Directory.Exists(inner ?? Location)
            ? Array.FindAll(Directory.GetFileSystemEntries(inner ?? Location), path =>
                name.IsMatch(Path.GetFileName(path))
            )
            : [];

    private string Place(string name) => Path.Combine(Location, name);

    /// <summary>Writes files to a new hidden folder, and returns its path.</summary>
    private string Stage(ResultFile[] files)
    {
        string staging = Directory.CreateDirectory(Place($".incoming-{Guid.NewGuid():N}")).FullName;
        try
        {
            Array.ForEach(files, file =>
                (file.Create ?? (path => WriteFile(path, file.Write)))(Path.Combine(staging, file.Name))
            );
            return staging;
        }
        catch
        {
            Directory.Delete(staging, recursive: true);
            throw;
        }
    }

    /// <summary>
    /// A file past the newest is one that was found damaged. That of the results stays as long as they do.
    /// </summary>
    private void Prune(CheckpointFile newest)
    {
        var ofResults = NamedCheckpoint(Location);
        var before = checkpoints.NewestFirst.FirstOrDefault(file => file.Run == run && file.Level < newest.Level);
        checkpoints.Delete(file => file.Run == run && file != newest && file != before && file != ofResults);
    }
}
