using System.Globalization;
using System.Text.RegularExpressions;
using AbemCluster.Adaptivity;
using AbemCluster.Jobs;
using AbemCluster.Spooling;
using AbemCluster.Storage;

namespace AbemCluster.Formats.Results;

/// <summary>A checkpoint in a result folder. Each run that is started in the folder gets the next number.</summary>
internal sealed record CheckpointFile(int Run, int Level)
{
    /// <summary>Within the result folder.</summary>
    public string Name => $"{CheckpointFiles.FolderName}/run{Run}-level{Level:D4}.abem";
}

/// <summary>The checkpoints of one result folder.</summary>
internal sealed partial class CheckpointFiles(string resultFolder)
{
    public const string FolderName = "checkpoints";

    public string Folder { get; } = Path.Combine(resultFolder, FolderName);

    private string IteratePath => Path.Combine(Folder, "iterate.abem");

    public CheckpointFile[] NewestFirst =>
        [
            .. from path in Directory.Exists(Folder) ? Directory.GetFiles(Folder) : []
            let file = Parse(path)
            where file is not null
            orderby file.Run descending, file.Level descending
            select file,
        ];

    /// <summary>Null if the path is not a checkpoint's.</summary>
    public static CheckpointFile? Parse(string? path) =>
        FileName().Match(Path.GetFileName(path ?? "")) is { Success: true } match
            ? new(Number(match.Groups[1]), Number(match.Groups[2]))
            : null;

    /// <summary>It makes any saved iterate useless.</summary>
    public CheckpointFile Save(int run, Job job)
    {
        var file = new CheckpointFile(run, job.State?.LastReport.Level ?? 0);
        Write(PathOf(file), Checkpoint.Of(job with { Fields = null }));
        File.Delete(IteratePath);
        return file;
    }

    public void Save(SavedIterate iterate) => Write(IteratePath, IterateFormat.Of(iterate));

    public Task<SavedIterate?> LoadIterateAsync() => IterateFormat.ReadAsync(() => ReadAsync(IteratePath));

    /// <summary>The solved job or the sweep in the first of some files that is whole; null if none is.</summary>
    public async Task<Job?> LoadAsync(IEnumerable<CheckpointFile> newestFirst, Action<string> onDamage) =>
        await Checkpoint.FirstWholeAsync(newestFirst, PathOf, file => ReadAsync(PathOf(file)), onDamage)
            is ({ State: not null } or { IsPlan: true })
                and var job
            ? job
            : null;

    public void Delete(Func<CheckpointFile, bool> unwanted) =>
        NewestFirst.Where(unwanted).ToList().ForEach(file => File.Delete(PathOf(file)));

    private static int Number(Group digits) => int.Parse(digits.Value, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^run([1-9][0-9]{0,7})-level([0-9]{4}|[1-9][0-9]{4,7})\.abem$")]
    private static partial Regex FileName();

    private string PathOf(CheckpointFile file) => Path.Combine(resultFolder, file.Name);

    /// <summary>The file appears whole or not at all.</summary>
    private void Write(string path, Parcel parcel)
    {
        string incoming = Path.Combine(Folder, ".incoming");
        try
        {
            using (var handle = File.OpenHandle(incoming, FileMode.Create, FileAccess.Write))
            {
                foreach (var (index, piece) in parcel.Pieces().Index())
                {
                    RandomAccess.Write(handle, piece.Span, (long)index * Parcel.PieceBytes);
                }

                RandomAccess.FlushToDisk(handle);
            }

            File.Move(incoming, path, overwrite: true);
        }
        finally
        {
            File.Delete(incoming);
        }
    }

    private static async Task<Parcel> ReadAsync(string path)
    {
        try
        {
            await using var stream = new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete
            );
            var spool = new Spool();
            while (stream.Position < stream.Length)
            {
                var piece = new byte[Math.Min(Parcel.PieceBytes, stream.Length - stream.Position)];
                await stream.ReadExactlyAsync(piece);
                spool.Add(piece);
            }

            return spool.Parcel;
        }
        catch (IOException error)
        {
            throw new InvalidDataException(error.Message, error);
        }
    }
}
