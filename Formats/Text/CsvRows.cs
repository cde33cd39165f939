using System.Text.RegularExpressions;

namespace AbemCluster.Formats.Text;

/// <summary>
/// The rows of a table of numbers, and how to find some columns in them. No row may be wider than the first.
/// </summary>
internal sealed partial record CsvRows(CsvLine[] Lines, string Separator, int[] Columns, int Width)
{
    public static bool IsBlank(CsvLine line) => Blank().IsMatch(line.Text);

    /// <summary>The rows under a header, which a row of units may follow.</summary>
    /// <param name="lines">The header, and the lines after it that are not blank.</param>
    /// <param name="columns">The places of the columns that are wanted.</param>
    /// <param name="isUnit">Whether a cell is a unit, or is empty.</param>
    /// <param name="checkUnit">Is given the index among the wanted columns, the unit, and the line.</param>
    public static CsvRows Under(
        CsvLine[] lines,
        int[] columns,
        Func<string, bool> isUnit,
        Action<int, string, CsvLine> checkUnit
    )
    {
        string separator = lines[0].Separator;
        separator = lines is [_, var next, ..] && !next.Unquoted.Contains(separator) ? next.Separator : separator;
        string[] units = lines is [_, var second, ..]
            ? [.. columns.Select(column => second.Cells(separator).ElementAtOrDefault(column) ?? "")]
            : [];
        bool hasUnits = units.Any(unit => unit.Length > 0) && units.All(isUnit);
        for (int index = 0; hasUnits && index < units.Length; index++)
        {
            checkUnit(index, units[index], lines[1]);
        }

        return new(lines[(hasUnits ? 2 : 1)..], separator, columns, lines[0].Cells().Length);
    }

    public static InputException NoNumber(string cell, int line, string advice) =>
        new(
            $"Line {line}: expected a finite number, but found "
                + $"{(cell.Length > 0 ? SafeText.Quote(cell) : "an empty cell")}.{advice}"
        );

    /// <summary>For each row, the numbers in the wanted columns.</summary>
    /// <param name="noun">What a row is, for messages.</param>
    /// <param name="needed">The names of the columns, for messages.</param>
    public double[][] Read(string noun, string needed)
    {
        InputException.Unless(Lines.Length > 0, $"The file has a header, but lists no {noun}s.");
        InputException.Unless(
            !Lines[^1].Cells(Separator).Any(Total().IsMatch),
            $"Line {Lines[^1].Number} looks like a spreadsheet's total, and not like a {noun}. Remove or rename it."
        );
        bool decimalCommas =
            Separator != ","
            && Lines.Any(line => line.Text.Contains(',') && Wanted(line).Any(cell => cell.Contains(',')));
        return Array.ConvertAll(Lines, line =>
            Array.ConvertAll(Wanted(line), cell => Number(cell, decimalCommas, line.Number))
        );

        string[] Wanted(CsvLine line) =>
            line.Cells(Separator) is var all && all.Length > Columns.Max() && all.Length <= Width
                ? Array.ConvertAll(Columns, column => all[column])
                : throw new InputException(
                    $"Line {line.Number} has {all.Length} {(all.Length == 1 ? "value" : "values")} where {Width} "
                        + $"are expected. Each {noun} needs {needed}"
                        + (all.Length > Width ? ", and decimal commas need semicolons between the columns." : ".")
                );
    }

    private static double Number(string cell, bool decimalCommas, int line)
    {
        if (decimalCommas && cell.Contains('.'))
        {
            throw new InputException(
                $"Line {line}: {SafeText.Quote(cell)} has a point, but the file uses decimal commas. Use one of the "
                    + "two."
            );
        }

        return Numbers.TryParse(decimalCommas ? cell.Replace(',', '.') : cell, out double value)
            ? value
            : throw NoNumber(
                cell,
                line,
                cell.Contains(',') ? " Write a decimal point, and do not group thousands." : ""
            );
    }

    /// <summary>
    /// An empty row or a comment. A comment needs its space, since a spreadsheet's errors begin with # too.
    /// </summary>
    [GeneratedRegex("^[\\s,;\"\u001a]*$|^\\s*#(\\s|$)")]
    private static partial Regex Blank();

    [GeneratedRegex("^((grand )?totals?|sum|average|mean):?$", RegexOptions.IgnoreCase)]
    private static partial Regex Total();
}
