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

    /// <summary>In the report of a sweep's part, the line that loads the plot library begins with this.</summary>
    private const string PlotsFrom = "<script id=\"plotly\" src=";

    /// <summary>The plot library as a script. It is packed, which makes it a third as large.</summary>
    private static string Plots => $"window.packedPlotly = \"{Convert.ToBase64String(Assets.Bytes("plotly.js.gz"))}\";";

    private static string OwnPlots => $"<script id=\"plotly\">{Plots}</script>";

    public static void Write(TextWriter page, RunRecord run, JsonObject? sweep = null)
    {
        foreach (string line in Assets.Text(Name).TrimEnd().Split('\n'))
        {
            page.WriteLine(
                line.Trim() switch
                {
                    "{{run}}" => ReportData.Of(run).ToJsonString(),
                    "{{sweep}}" => sweep?.ToJsonString() ?? NoSweep,
                    "{{plotly}}" => run.SharedPlots is { } file ? $"{PlotsFrom}\"{file}\"></script>" : OwnPlots,
                    ['{', '{', .. var file, '}', '}'] => Assets.Text(file),
                    _ => line,
                }
            );
        }
    }

    /// <summary>The file that the reports of a sweep's parts share.</summary>
    public static void WritePlots(TextWriter script) => script.WriteLine(Plots);

    /// <summary>The report of one of a sweep's runs, with the whole sweep on top. It needs no other file.</summary>
    /// <param name="page">Where it goes.</param>
    /// <param name="ofPart">The path of that run's report.</param>
    /// <param name="sweep">What it shows of the sweep.</param>
    public static void WriteSweep(TextWriter page, string ofPart, JsonObject sweep)
    {
        foreach (string line in File.ReadLines(ofPart))
        {
            page.WriteLine(
                line == NoSweep ? sweep.ToJsonString()
                : line.StartsWith(PlotsFrom, StringComparison.Ordinal) ? OwnPlots
                : line
            );
        }
    }
}
