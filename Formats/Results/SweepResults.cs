using System.Text.Json;
using System.Text.Json.Nodes;
using AbemCluster.Adaptivity;
using AbemCluster.Formats.Pages;
using AbemCluster.Jobs;
using AbemCluster.Storage;

namespace AbemCluster.Formats.Results;

/// <summary>
/// The files of a sweep that has a folder for each wavenumber. Its tables are those of its parts one after another. Its
/// surface, and most of its report and summary, are those of the last part that has results. Its notes are those of all
/// parts.
/// </summary>
internal static class SweepResults
{
    /// <summary>Writes them, unless no part has results.</summary>
    /// <param name="folder">The sweep's folder.</param>
    /// <param name="plan">The sweep, as it was submitted.</param>
    /// <param name="failures">For some parts, why they could not be solved.</param>
    public static bool TryWrite(ResultFolder folder, Job plan, IReadOnlyDictionary<int, string> failures)
    {
        string[] parts = [.. plan.Sweep.Select((_, index) => folder.PartLocation(index))],
            done = Array.FindAll(parts, ResultFolder.HasSummary);
        if (done is not [.., var last])
        {
            return false;
        }

        var summary = Read(last)!;
        string[] tables =
        [
            .. Texts(summary["files"])
                .Select(name => Path.GetFileName(name))
                .Where(name => Path.GetExtension(name) == ".csv"),
        ];
        JsonNode?[] summaries = Array.ConvertAll(parts, Read);
        var (surface, report) = (Path.Combine(last, SurfaceVtu.Name), Path.Combine(last, ReportPage.Name));
        new SweepFiles(plan, [.. summaries.Select(Entry)], [.. summaries.Select(Notes)], tables, Lines).Write(
            folder,
            summary,
            File.Exists(surface) ? [SweepFiles.FileOf(SurfaceVtu.Name, File.ReadLines(surface))] : [],
            File.Exists(report) ? (page, sweep) => ReportPage.WriteSweep(page, report, sweep) : null
        );
        return true;

        IEnumerable<string> Lines(string name) =>
            Join([.. done.Select(part => Path.Combine(part, name)).Where(File.Exists)]);

        string[]? Notes(JsonNode? own, int index) =>
            failures.TryGetValue(index, out string? failure) ? [.. Texts(own?["notes"]), $"error: {failure}"]
            : own is null ? null
            : Texts(own["notes"]);

        SweepEntry Entry(JsonNode? own, int index) =>
            SweepEntry.Of(
                plan,
                index,
                failures.ContainsKey(index) ? SweepEntry.Failed : (string?)own?["status"] ?? SweepEntry.Missing
            ) with
            {
                Folder = own is null ? null : Path.GetFileName(parts[index]),
                Solved = own is not null,
                Shortfall = own is null || failures.ContainsKey(index) ? null : ShortfallOf(own),
                Message = failures.GetValueOrDefault(index) ?? (string?)own?["message"],
                Formulation = (string?)own?["settings"]?["formulation"],
                Elements = (int?)own?["elements"],
                Eta2 = (double?)own?["eta2"],
                EstimatedError = (double?)own?["estimatedError"],
                GeometryError = (double?)own?["geometryError"],
            };
    }

    private static string? ShortfallOf(JsonNode summary) =>
        Shortfall.Of(
            summary["stopReason"].Deserialize<StopReason?>(StoredJson.Style),
            missedTolerance: (string?)summary["status"] == "limit"
        );

    private static string[] Texts(JsonNode? list) => list.Deserialize<string[]>() ?? [];

    private static JsonNode? Read(string part) =>
        ResultFolder.HasSummary(part)
            ? JsonNode.Parse(File.ReadAllText(Path.Combine(part, ResultFolder.SummaryName)))
            : null;

    /// <summary>A part that an earlier release wrote may lack the last columns, which are then left empty.</summary>
    private static IEnumerable<string> Join(string[] tables)
    {
        string[] headers = Array.ConvertAll(tables, path => File.ReadLines(path).First());
        string longest = headers.MaxBy(header => header.Length) ?? "";
        return tables
            .Zip(headers, (path, header) =>
            {
                string missing = new(',', longest.AsSpan().Count(',') - header.AsSpan().Count(','));
                return File.ReadLines(path).Skip(1).Select(line => line + missing);
            })
            .SelectMany(lines => lines)
            .Prepend(longest);
    }
}
