using System.Text.Json.Nodes;
using AbemCluster.Formats.Results;

namespace AbemCluster.Formats.Pages;

/// <summary>
/// report.html: a template whose lines {{NAME}} stand for a file or a line of data. Users' text is only ever in the
/// data.
/// </summary>
internal static class ReportPage
{
    public const string Name = "report.html";

    /// <summary>A run's own report has this line, and that of a sweep has the sweep's data in its place.</summary>
    private const string NoSweep = "\"no sweep\"";

    public static void Write(TextWriter page, RunRecord run)
    {
        foreach (string line in Assets.Text(Name).TrimEnd().Split('\n'))
        {
            page.WriteLine(
                line.Trim() switch
                {
                    "{{run}}" => ReportData.Of(run).ToJsonString(),
                    "{{sweep}}" => NoSweep,
                    "{{plotly}}" => Convert.ToBase64String(Assets.Bytes("plotly.js.gz")),
                    ['{', '{', .. var file, '}', '}'] => Assets.Text(file),
                    _ => line,
                }
            );
        }
    }

    /// <summary>The report of one of a sweep's runs, with the whole sweep on top.</summary>
    /// <param name="page">Where it goes.</param>
    /// <param name="ofPart">The path of that run's report.</param>
    /// <param name="parts">The list sweep of the summary.</param>
    /// <param name="excitations">The sweep's excitations.csv.</param>
    public static void WriteSweep(TextWriter page, string ofPart, JsonNode parts, string excitations)
    {
        foreach (string line in File.ReadLines(ofPart))
        {
            page.WriteLine(
                line == NoSweep
                    ? new JsonObject { ["parts"] = parts.DeepClone(), ["excitations"] = excitations }.ToJsonString()
                    : line
            );
        }
    }
}
