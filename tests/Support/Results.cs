using System.Globalization;
using System.Text.Json.Nodes;
using AbemCluster.Geometry;

namespace AbemCluster.Tests.Support;

/// <summary>A result folder, read as a script would read it.</summary>
internal sealed class Results(string folder)
{
    public JsonNode Summary => JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "summary.json")))!;

    public IEnumerable<string> Entries =>
        new DirectoryInfo(folder).EnumerateFileSystemInfos().Select(entry => entry.Name).Order(StringComparer.Ordinal);

    public string Header(string table) => File.ReadLines(Path.Combine(folder, table)).First();

    public double[] Column(string table, string name) => [.. Texts(table, name).Select(Parse)];

    /// <summary>One cell of a column whose other cells may be empty. Rows are counted from 0.</summary>
    public double Cell(string table, string name, int row) => Parse(Texts(table, name).ElementAt(row));

    public Complex[] Values(string table, string suffix = "") =>
        [.. Column(table, $"re{suffix}").Zip(Column(table, $"im{suffix}"), (re, im) => new Complex(re, im))];

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private IEnumerable<string> Texts(string table, string name)
    {
        int column = Array.IndexOf(Header(table).Split(','), name);
        return File.ReadLines(Path.Combine(folder, table)).Skip(1).Select(line => line.Split(',')[column]);
    }

    /// <summary>The columns x, y and z.</summary>
    public Point3[] Targets(string table) =>
        [
            .. Column(table, "x")
                .Zip(Column(table, "y"), Column(table, "z"))
                .Select(row => new Point3(row.First, row.Second, row.Third)),
        ];
}
