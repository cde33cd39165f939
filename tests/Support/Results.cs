using System.Globalization;
using System.Text.Json.Nodes;

namespace AbemCluster.Tests.Support;

/// <summary>A result folder, read as a script would read it.</summary>
internal sealed class Results(string folder)
{
    public JsonNode Summary => JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "summary.json")))!;

    public IEnumerable<string> Entries =>
        new DirectoryInfo(folder).EnumerateFileSystemInfos().Select(entry => entry.Name).Order(StringComparer.Ordinal);

    public string Header(string table) => File.ReadLines(Path.Combine(folder, table)).First();

    public double[] Column(string table, string name) =>
        [
            .. File.ReadLines(Path.Combine(folder, table))
                .Skip(1)
                .Select(line =>
                    double.Parse(
                        line.Split(',')[Array.IndexOf(Header(table).Split(','), name)],
                        CultureInfo.InvariantCulture
                    )
                ),
        ];

    public Complex[] Values(string table, string suffix = "") =>
        [.. Column(table, $"re{suffix}").Zip(Column(table, $"im{suffix}"), (re, im) => new Complex(re, im))];
}
