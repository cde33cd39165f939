using System.Text.RegularExpressions;
using Microsoft.VisualBasic.FileIO;

namespace AbemCluster.Formats.Text;

/// <summary>A line of a table whose separator is not known beforehand.</summary>
internal readonly partial record struct CsvLine(int Number, string Text)
{
    /// <summary>The separator that this line suggests.</summary>
    public string Separator =>
        Text.Contains(';') ? ";"
        : Text.Trim().Contains('\t') ? "\t"
        : Text.Contains(',') && !SpacedNumbers().IsMatch(Text) ? ","
        : " ";

    /// <summary>Its cells, less the empty ones at its end.</summary>
    public string[] Cells(string? separator = null)
    {
        separator ??= Separator;
        string[] cells = Text.Split(
            separator,
            StringSplitOptions.TrimEntries | (separator == " " ? StringSplitOptions.RemoveEmptyEntries : 0)
        );
        if (Text.Contains('"'))
        {
            using var parser = new TextFieldParser(new StringReader(Text)) { Delimiters = [separator] };
            try
            {
                cells = parser.ReadFields() ?? [];
            }
            catch (MalformedLineException error)
            {
                throw new InputException($"Line {Number}: the quotation marks do not match.", error);
            }
        }

        return cells[..(Array.FindLastIndex(cells, cell => cell.Length > 0) + 1)];
    }

    /// <summary>Two or three numbers between spaces, any comma standing between digits.</summary>
    [GeneratedRegex(@"^(?>\s*)((?>[^\s,]+)(,\d(?>[^\s,]*))?((?>\s+)|$)){2,3}$")]
    private static partial Regex SpacedNumbers();
}
