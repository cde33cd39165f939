using System.Text.Json;
using System.Text.Json.Nodes;
using AbemCluster.Formats.Pages;
using AbemCluster.Formats.Sofa;
using AbemCluster.Formats.Text;
using AbemCluster.Jobs;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Results;

/// <summary>How one wavenumber of a sweep ended. The names are keys of summary.json.</summary>
internal sealed record SweepEntry(double K, double Frequency, string Status)
{
    public const string Missing = "missing",
        Failed = "failed";

    public string? Folder { get; init; }

    /// <summary>False if its values are interpolated, or if it has none.</summary>
    public bool Solved { get; init; }

    public string? Shortfall { get; init; }

    public string? Message { get; init; }

    public string? Formulation { get; init; }

    public int? Elements { get; init; }

    public double? Eta2 { get; init; }

    public double? EstimatedError { get; init; }

    public double? GeometryError { get; init; }

    public static SweepEntry Of(Job plan, int index, string status) =>
        new(plan.Sweep[index], plan.Problem.Fluid.Frequency(plan.Sweep[index]), status);
}

/// <summary>
/// The files of a sweep's folder, however it was solved. The surface and most of the summary are those of one run.
/// </summary>
/// <param name="Plan">The sweep, as it was submitted.</param>
/// <param name="Entries">One for each wavenumber.</param>
/// <param name="Notes">Each wavenumber's; null for one that was not run.</param>
/// <param name="Tables">The names of the tables.</param>
/// <param name="Lines">Gives the lines of a table, for all wavenumbers.</param>
internal sealed record SweepFiles(
    Job Plan,
    SweepEntry[] Entries,
    string[]?[] Notes,
    string[] Tables,
    Func<string, IEnumerable<string>> Lines
)
{
    /// <summary>The sweep has the first of these that an entry has.</summary>
    private static readonly string[] WorstFirst =
    [
        "interrupted",
        SweepEntry.Missing,
        SweepEntry.Failed,
        "limit",
        "finished",
    ];

    public string[]? BandLines =>
        Plan is { InHertz: true, Views.HasEars: false } ? field ??= BandTable.Lines(Lines) : null;

    public static ResultFile FileOf(string name, IEnumerable<string> lines)
    {
        return new(name, WriteLines);

        void WriteLines(TextWriter text)
        {
            foreach (string line in lines)
            {
                text.WriteLine(line);
            }
        }
    }

    /// <param name="folder">The sweep's folder.</param>
    /// <param name="summary">That of the run which is shown.</param>
    /// <param name="others">Its files for ParaView.</param>
    /// <param name="report">Writes its report with the sweep's data on top, if it has one.</param>
    public void Write(
        ResultFolder folder,
        JsonNode summary,
        IEnumerable<ResultFile> others,
        Action<TextWriter, JsonObject>? report
    )
    {
        List<ResultFile> files = [.. Tables.Select(name => FileOf(name, Lines(name))), .. others];
        if (BandLines is { } bands)
        {
            files.Add(FileOf(BandTable.Name, bands));
        }

        if (
            Plan.Views.HasEars
            && ImpulseResponses.Suit(Plan)
            && Entries.All(entry => entry.Status is "finished" or "limit")
        )
        {
            files.Add(
                new(SofaFile.Name, _ => { })
                {
                    Create = path => SofaFile.Write(path, Plan, ImpulseResponses.Of(Plan, Lines(FieldRecord.Hrtf))),
                }
            );
        }

        if (report is not null)
        {
            files.Add(new(ReportPage.Name, page => report(page, SweepData.Of(this, summary))));
        }

        string worst = Entries.Select(entry => entry.Status).MinBy(status => Array.IndexOf(WorstFirst, status))!;
        double? error = Entries.Any(entry => entry.EstimatedError is null)
            ? null
            : Entries.Max(entry => entry.EstimatedError);
        summary["status"] = worst == SweepEntry.Missing ? "interrupted" : worst;
        summary["estimatedError"] = error;
        summary["estimatedErrorDb"] = Plan.Options.Decibels is null ? null : DecibelTolerance.Decibels(error);
        summary["geometryError"] = Entries.Max(entry => entry.GeometryError);
        summary["files"] = Summary.Texts([.. files.Select(file => file.Name), ResultFolder.SummaryName]);
        summary["notes"] = Summary.Texts(SweepNotes.Merge(Plan, Notes));
        summary["sweepMode"] = Spelling.Of(Plan.SweepMode);
        summary["sweep"] = JsonSerializer.SerializeToNode(Entries, Assets.Json);
        folder.Write(Plan, checkpoint =>
        {
            summary["checkpoint"] = checkpoint;
            return [.. files, new(ResultFolder.SummaryName, text => Summary.Write(text, summary))];
        });
    }
}
