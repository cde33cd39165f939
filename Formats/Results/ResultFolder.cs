using System.Text;

namespace AbemCluster.Formats.Results;

/// <summary>
/// The folder of one run. Files are written whole in a hidden folder inside it and then renamed, the summary last: a
/// folder with a summary is complete, and earlier results stay until the new ones are on disk.
/// </summary>
internal sealed class ResultFolder : IDisposable
{
    private const string SummaryName = "summary.json";

    private static readonly (string Name, Action<TextWriter, RunRecord> Write)[] Files =
    [
        ("history.csv", CsvTables.WriteHistory),
        ("farfield.csv", CsvTables.WriteFarField),
        ("field.csv", CsvTables.WriteField),
        ("surface.vtu", SurfaceVtu.Write),
        (SummaryName, Summary.Write),
    ];

    private readonly bool replace,
        existed;

    /// <summary>Checks, before any long work, that results can be written to the folder, and creates it.</summary>
    public ResultFolder(string location, bool replace)
    {
        (Location, this.replace, existed) = (location, replace, Directory.Exists(location));
        InputException.Unless(
            replace || !HoldsResults,
            $"{location} already holds results. Add --force to replace them, or choose another --out."
        );
        InputException.Unless(
            !Files.Any(file => Directory.Exists(Place(file.Name))),
            $"{location} has a folder with the name of a result file."
        );
        try
        {
            Directory.Delete(CreateStaging());
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = File.Exists(location) ? "it is a file." : $"no folder can be made there. {error.Message}";
            throw new InputException($"Results cannot be written to '{location}': {cause}", error);
        }
    }

    public string Location { get; }

    private bool HoldsResults => Files.Any(file => File.Exists(Place(file.Name)));

    /// <summary>The first of stem, stem-2, stem-3, ... that does not exist.</summary>
    public static string FreeName(string stem) =>
        Enumerable
            .Range(1, int.MaxValue - 1)
            .Select(number => number == 1 ? stem : $"{stem}-{number}")
            .First(name => !Path.Exists(name));

    public void Write(RunRecord run)
    {
        string staging = CreateStaging();
        try
        {
            Array.ForEach(Files, file =>
                WriteFile(Path.Combine(staging, file.Name), writer => file.Write(writer, run))
            );
        }
        catch
        {
            Directory.Delete(staging, recursive: true);
            throw;
        }

        if (!replace && HoldsResults)
        {
            throw new IOException(
                $"Another run has written to {Location} in the meantime. This run's results are in {staging}."
            );
        }

        File.Delete(Place(SummaryName));
        Array.ForEach(Files, file => File.Move(Path.Combine(staging, file.Name), Place(file.Name), overwrite: true));
        Directory.Delete(staging);
    }

    /// <summary>Removes the folder again if this run created it and left nothing in it.</summary>
    public void Dispose()
    {
        if (!existed && Directory.Exists(Location) && !Directory.EnumerateFileSystemEntries(Location).Any())
        {
            Directory.Delete(Location);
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

    private string Place(string name) => Path.Combine(Location, name);

    private string CreateStaging()
    {
        Directory.CreateDirectory(Location);
        return Directory.CreateDirectory(Place($".incoming-{Guid.NewGuid():N}")).FullName;
    }
}
