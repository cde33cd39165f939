using System.Text.RegularExpressions;
using AbemCluster.Formats.Text;

namespace AbemCluster.Formats.Loads;

/// <summary>A CSV table whose columns are found by their names. Titles may come before its header.</summary>
internal sealed partial class NamedTable
{
    private readonly CsvLine[] lines;
    private readonly string needed;

    /// <param name="text">The file.</param>
    /// <param name="marksHeader">Whether a name is one that only the header has.</param>
    /// <param name="needed">The names of the columns, for messages.</param>
    public NamedTable(string text, Func<DataName, bool> marksHeader, string needed)
    {
        CsvLine[] all = [.. CsvLine.Split(text)];
        int header = Array.FindIndex(all, line => NamesOf(line) is [_, _, ..] names && names.Any(marksHeader));
        InputException.Unless(header >= 0, $"The file needs a header with the columns {needed}.");
        (Names, this.needed) = (NamesOf(all[header]), needed);
        lines = [Uncommented(all[header]), .. all.Skip(header + 1).Where(line => !CsvRows.IsBlank(line))];
    }

    public DataName[] Names { get; }

    public static bool IsFrequency(DataName name) =>
        name.Quantity is "f" or "hz" or "freq" or "frequency" or "fhz" or "freqhz" or "frequencyhz";

    /// <summary>The place of the one column that has such a name, if any does.</summary>
    public int? Find(Func<DataName, bool> holds) =>
        Names.Index().Where(name => holds(name.Item)).ToArray() switch
        {
            [] => null,
            [var only] => only.Index,
            [var first, var second, ..] => throw Wrong(
                $"the columns {first.Index + 1} and {second.Index + 1} name the same thing"
            ),
        };

    public InputException Wrong(string cause) =>
        new($"Line {lines[0].Number}: {cause}. The file needs the columns {needed}.");

    /// <summary>Each row's line, and its numbers in some columns.</summary>
    /// <param name="columns">Each has the units that it may state. They are compared without spaces and case.</param>
    public (int Line, double[] Cells)[] Read(params (int Place, string[] Units)[] columns)
    {
        foreach (var (index, column) in columns.Index())
        {
            Check(index, Names[column.Place].Unit, lines[0]);
        }

        var rows = CsvRows.Under(lines, Array.ConvertAll(columns, column => column.Place), Unit().IsMatch, Check);
        return [.. rows.Lines.Zip(rows.Read("row", needed), (line, cells) => (line.Number, cells))];

        void Check(int index, string unit, CsvLine line) =>
            InputException.Unless(
                Plain(unit) is "" or "-" || columns[index].Units.Any(allowed => Plain(allowed) == Plain(unit)),
                $"Line {line.Number}: column {columns[index].Place + 1} has the unit {SafeText.Quote(unit)}, but is "
                    + $"read in {columns[index].Units[0]}."
            );
    }

    private static string Plain(string unit) => Filler().Replace(unit, "").ToLowerInvariant();

    /// <summary>NumPy and MATLAB put a mark before a header.</summary>
    private static CsvLine Uncommented(CsvLine line) =>
        line.Text.TrimStart() is ['#' or '%', .. var rest] ? line with { Text = rest.TrimStart() } : line;

    private static DataName[] NamesOf(CsvLine line) => Array.ConvertAll(Uncommented(line).Cells(), DataName.Of);

    [GeneratedRegex(@"^[[(]?(k?hz|[mc]?m|in|[mc]?m/.*|in/s|k?pa.*|rayls?|n ?s/m.*|-|)[])]?$", RegexOptions.IgnoreCase)]
    private static partial Regex Unit();

    [GeneratedRegex(@"[][()\s*·^]")]
    private static partial Regex Filler();
}
