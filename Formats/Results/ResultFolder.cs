using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using AbemCluster.Adaptivity;

namespace AbemCluster.Formats.Results;

/// <summary>
/// The folder of one run. Files are written whole in a hidden folder inside it and then renamed, the summary last: a
/// folder with a summary is complete, and earlier results stay until the new ones are on disk.
/// </summary>
internal sealed class ResultFolder : IDisposable
{
    public const string SummaryName = "summary.json";

    private static readonly (string Name, Action<TextWriter, RunRecord> Write)[] Files =
    [
        ("history.csv", CsvTables.WriteHistory),
        ("farfield.csv", CsvTables.WriteFarField),
        ("field.csv", CsvTables.WriteField),
        ("surface.vtu", SurfaceVtu.Write),
        (SummaryName, Summary.Write),
    ];

    private readonly CheckpointFiles checkpoints;
    private readonly FolderLock held;
    private readonly bool replace;
    private readonly int run;

    /// <summary>Checks, before any long work, that results can be written to the folder, and creates it.</summary>
    private ResultFolder(string location, bool replace, bool continues)
    {
        (Location, this.replace, checkpoints) = (location, replace, new(location));
        InputException.Unless(
            replace || continues || !Files.Any(file => File.Exists(Place(file.Name))),
            $"{location} already holds results. Add --force to replace them, or choose another --out."
        );
        InputException.Unless(
            !Files.Any(file => Directory.Exists(Place(file.Name))),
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

    public static bool HasSummary(string location) => File.Exists(Path.Combine(location, SummaryName));

    /// <summary>The checkpoint that a folder's results belong to, if its summary names one.</summary>
    public static CheckpointFile? NamedCheckpoint(string location)
    {
        try
        {
            var summary = JsonNode.Parse(File.ReadAllText(Path.Combine(location, SummaryName)));
            return CheckpointFiles.Parse((string?)summary?["checkpoint"]);
        }
        catch (Exception error) when (error is IOException or JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    /// <summary>Writes a checkpoint, and drops those before the one before it.</summary>
    public void Save(Job job) => Prune(checkpoints.Save(run, job));

    public void Write(Job job, Fields fields, IReadOnlyList<string> notes)
    {
        var checkpoint = checkpoints.Save(run, job);
        var record = new RunRecord(job, fields, notes, checkpoint.Name);
        string staging = CreateStaging();
        try
        {
            Array.ForEach(Files, file =>
                WriteFile(Path.Combine(staging, file.Name), writer => file.Write(writer, record))
            );
        }
        catch
        {
            Directory.Delete(staging, recursive: true);
            throw;
        }

        File.Delete(Place(SummaryName));
        Array.ForEach(Files, file => File.Move(Path.Combine(staging, file.Name), Place(file.Name), overwrite: true));
        Directory.Delete(staging);
        Prune(checkpoint);
        checkpoints.Delete(file => replace && file.Run != run);
    }

    public void Dispose() => held.Dispose();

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

    private string Place(string name) => Path.Combine(Location, name);

    private string CreateStaging() => Directory.CreateDirectory(Place($".incoming-{Guid.NewGuid():N}")).FullName;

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
