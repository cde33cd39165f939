using System.Text.Json;
using System.Text.Json.Nodes;
using AbemCluster.Adaptivity;
using AbemCluster.Formats.Pages;
using AbemCluster.Jobs;
using AbemCluster.Storage;

namespace AbemCluster.Formats.Results;

/// <summary>
/// The files of a sweep's own folder. Its tables are those of its parts one after another. Its surface, and most of its
/// report and summary, are those of the last part that has results. Its notes are those of all parts.
/// </summary>
internal static class SweepResults
{
    /// <summary>The sweep has the first of these that a part has. One with no results is "missing".</summary>
    private static readonly string[] WorstFirst = ["interrupted", "missing", "failed", "limit", "finished"];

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
        JsonObject[] entries = [.. summaries.Select(Entry)];
        var (surface, report) = (Path.Combine(last, SurfaceVtu.Name), Path.Combine(last, ReportPage.Name));
        ResultFile[] files =
        [
            .. tables.Select(name => new ResultFile(name, csv => JoinTable(csv, name))),
            .. File.Exists(surface) ? [new(SurfaceVtu.Name, WriteSurface)] : (ResultFile[])[],
            .. File.Exists(report) ? [new(ReportPage.Name, WriteReport)] : (ResultFile[])[],
        ];
        summary["files"] = Summary.Texts([.. files.Select(file => file.Name), ResultFolder.SummaryName]);
        summary["notes"] = Summary.Texts(SweepNotes.Merge(plan, [.. summaries.Select(Notes)]));
        summary["sweep"] = new JsonArray(entries);
        folder.Write(plan, checkpoint =>
            [
                .. files,
                new(ResultFolder.SummaryName, text => Summary.Write(text, Summarise(summary, entries, checkpoint))),
            ]
        );
        return true;

        void JoinTable(TextWriter csv, string name) =>
            Join(csv, [.. done.Select(part => Path.Combine(part, name)).Where(File.Exists)]);

        void WriteSurface(TextWriter text)
        {
            foreach (string line in File.ReadLines(surface))
            {
                text.WriteLine(line);
            }
        }

        void WriteReport(TextWriter page)
        {
            using var excitations = new StringWriter { NewLine = "\n" };
            JoinTable(excitations, "excitations.csv");
            ReportPage.WriteSweep(page, report, ReportData.OfSweep(plan, summary, excitations.ToString()));
        }

        string[]? Notes(JsonNode? own, int index) =>
            failures.TryGetValue(index, out string? failure) ? [.. Texts(own?["notes"]), $"error: {failure}"]
            : own is null ? null
            : Texts(own["notes"]);

        JsonObject Entry(JsonNode? own, int index) =>
            new()
            {
                ["k"] = plan.Sweep[index],
                ["frequency"] = plan.Problem.Fluid.Frequency(plan.Sweep[index]),
                ["folder"] = own is null ? null : Path.GetFileName(parts[index]),
                ["status"] = failures.ContainsKey(index) ? "failed" : (string?)own?["status"] ?? "missing",
                ["shortfall"] = own is null || failures.ContainsKey(index) ? null : ShortfallOf(own),
                ["message"] = failures.GetValueOrDefault(index) ?? (string?)own?["message"],
                ["formulation"] = (string?)own?["settings"]?["formulation"],
                ["elements"] = (int?)own?["elements"],
                ["eta2"] = (double?)own?["eta2"],
                ["estimatedError"] = (double?)own?["estimatedError"],
                ["geometryError"] = (double?)own?["geometryError"],
            };
    }

    private static string? ShortfallOf(JsonNode summary) =>
        Shortfall.Of(
            summary["stopReason"].Deserialize<StopReason?>(StoredJson.Style),
            missedTolerance: (string?)summary["status"] == "limit"
        );

    private static string[] Texts(JsonNode? list) => list.Deserialize<string[]>() ?? [];

    private static JsonNode Summarise(JsonNode summary, JsonObject[] entries, string checkpoint)
    {
        string worst = entries
            .Select(entry => (string)entry["status"]!)
            .MinBy(status => Array.IndexOf(WorstFirst, status))!;
        double?[] errors = Array.ConvertAll(entries, entry => (double?)entry["estimatedError"]);
        summary["status"] = worst == "missing" ? "interrupted" : worst;
        summary["estimatedError"] = errors.Contains(null) ? null : errors.Max();
        summary["geometryError"] = entries.Max(entry => (double?)entry["geometryError"]);
        summary["checkpoint"] = checkpoint;
        return summary;
    }

    private static JsonNode? Read(string part) =>
        ResultFolder.HasSummary(part)
            ? JsonNode.Parse(File.ReadAllText(Path.Combine(part, ResultFolder.SummaryName)))
            : null;

    /// <summary>A part that an earlier release wrote may lack the last columns, which are then left empty.</summary>
    private static void Join(TextWriter writer, string[] tables)
    {
        string[] headers = Array.ConvertAll(tables, path => File.ReadLines(path).First());
        string longest = headers.MaxBy(header => header.Length) ?? "";
        writer.WriteLine(longest);
        foreach (var (path, header) in tables.Zip(headers))
        {
            string missing = new(',', longest.AsSpan().Count(',') - header.AsSpan().Count(','));
            foreach (string line in File.ReadLines(path).Skip(1))
            {
                writer.WriteLine(line + missing);
            }
        }
    }
}
