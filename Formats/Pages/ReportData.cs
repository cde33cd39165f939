using System.Text.Json;
using System.Text.Json.Nodes;
using AbemCluster.Formats.Results;

namespace AbemCluster.Formats.Pages;

/// <summary>What a report draws.</summary>
internal static class ReportData
{
    public static JsonObject Of(RunRecord run) =>
        new()
        {
            ["name"] = run.Job.Title,
            ["version"] = Summary.Version,
            ["status"] = Summary.Status(run),
            ["shortfall"] = run.Job.Shortfall,
            ["facts"] = Table(CaseWords.Facts(run)),
            ["conventions"] = Table(CaseWords.Conventions(run.Problem)),
            ["notes"] = Summary.Texts(run.Notes),
            ["tolerance"] = run.Job.Options.Target,
            ["levels"] = JsonSerializer.SerializeToNode(run.Solution.Levels, Assets.Json),
            ["excitations"] = run.Tables().First(table => table.Name == FieldRecord.Excitations).Text(),
            ["names"] = Summary.Texts(
                run.Problem.Excitations.Select((_, number) => CaseWords.Label(run.Problem, number))
            ),
            ["pattern"] = run.Fields.ReportFields.Pattern is [] ? null : FieldData.Pattern(run),
            ["slice"] = run.Fields.ReportFields.Slice is [] ? null : FieldData.Slice(run),
            ["points"] = run.Job.Points is [] ? null : FieldData.Points(run),
            ["surface"] = SurfaceData.Of(run.Surface),
        };

    private static JsonObject Table(IEnumerable<(string Label, string Text)> rows) =>
        new(rows.Select(row => KeyValuePair.Create<string, JsonNode?>(row.Label, row.Text)));
}
