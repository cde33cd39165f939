using System.Text.RegularExpressions;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;
using Microsoft.VisualBasic.FileIO;

namespace AbemCluster.Formats;

/// <summary>Lists of points or directions, as CSV.</summary>
public static partial class PointFile
{
    private static readonly string[] Axes = ["x", "y", "z"];

    /// <summary>
    /// Reads the columns named x, y and z, or the three columns of a file with no header. Commas, semicolons, tabs or
    /// spaces separate them; with the last three, decimal commas are read too.
    /// </summary>
    /// <exception cref="InputException">The file is missing, or holds no such list.</exception>
    public static Point3[] Read(string path) => Read(path, dimension: 3, point => point);

    /// <summary>
    /// Passes each point through <paramref name="check"/>, whose errors then name the file too. In 2D, z may be left
    /// out.
    /// </summary>
    internal static Point3[] Read(string path, int dimension, Func<Point3, Point3> check) =>
        InputFile.ReadText(path, Limits.LargestPointFile, text => Parse(text, dimension).Select(check).ToArray());

    private static Point3[] Parse(string file, int dimension)
    {
        string needed = dimension == 2 ? "x and y" : "x, y and z";
        List<(int Number, string Text)> lines =
        [
            .. file.Split('\n')
                .Select((text, index) => (Number: index + 1, Text: CommentedHeader().Replace(text, "")))
                .Where(line => !Blank().IsMatch(line.Text)),
        ];

        // Titles may come before the header.
        int first = lines.FindIndex(line =>
            Columns(line.Text, dimension) is not null || Fields(line.Text, Separator(line.Text)).All(IsNumber)
        );
        InputException.Unless(first >= 0, $"The file lists no points. It needs the columns {needed}.");
        string separator = Separator(lines[first].Text);
        int[]? named = Columns(lines[first].Text, dimension);
        int width = Fields(lines[first].Text, separator).Length;
        width = named is null ? Math.Clamp(width, dimension, Axes.Length) : width;
        if (named is not null && first + 1 < lines.Count && !lines[first + 1].Text.Contains(separator))
        {
            separator = Separator(lines[first + 1].Text);
        }

        foreach (var (number, text) in lines.Take(named is null ? first : 0))
        {
            InputException.Unless(
                IsTitle(text, separator, width),
                $"Line {number} is neither finite numbers nor a header, which must name the columns {needed}."
            );
        }

        List<(int Number, string[] Fields)> rows =
        [
            .. lines
                .Skip(named is null ? first : first + 1)
                .Select(line =>
                    (
                        line.Number,
                        Select(Fields(line.Text, separator), named ?? (0..width).Indices(), width, line.Number, needed)
                    )
                ),
        ];
        InputException.Unless(rows.Count > 0, "The file has a header, but lists no points.");
        bool decimalCommas = separator != "," && rows.Any(row => row.Fields.Any(field => field.Contains(',')));
        return
        [
            .. rows.Select(row => new Point3(
                Number(row.Fields[0], decimalCommas, row.Number),
                Number(row.Fields[1], decimalCommas, row.Number),
                row.Fields.Length < 3 ? 0 : Number(row.Fields[2], decimalCommas, row.Number)
            )),
        ];
    }

    /// <summary>Above rows with no header, only what can be neither a row nor the names of other columns.</summary>
    private static bool IsTitle(string line, string separator, int width) =>
        Title().IsMatch(line)
        && Fields(line, separator).Length is var cells
        && (
            separator == " "
                ? cells != width && Separator(line) == " "
                : cells == 1 && Fields(line, Separator(line)).Length != width
        );

    private static string Separator(string line) =>
        line.Contains(';') ? ";"
        : line.Trim().Contains('\t') ? "\t"
        : line.Contains(',') && !SpacedNumbers().IsMatch(line) ? ","
        : " ";

    /// <summary>A line's fields, less the empty ones at its end.</summary>
    private static string[] Fields(string line, string separator)
    {
        string[] fields = line.Split(
            separator,
            StringSplitOptions.TrimEntries | (separator == " " ? StringSplitOptions.RemoveEmptyEntries : 0)
        );
        if (line.Contains('"'))
        {
            using var parser = new TextFieldParser(new StringReader(line)) { Delimiters = [separator] };
            try
            {
                fields = parser.ReadFields() ?? [];
            }
            catch (MalformedLineException error)
            {
                throw new InputException($"The quotation marks do not match in {InputFile.Quote(line)}.", error);
            }
        }

        return fields[..(Array.FindLastIndex(fields, field => field.Length > 0) + 1)];
    }

    /// <summary>Where x, y and z are, if the line is a header.</summary>
    private static int[]? Columns(string line, int dimension)
    {
        Match[] headings = [.. Fields(line, Separator(line)).Select(name => Heading().Match(name))];
        string[] names = [.. headings.Select(heading => heading.Groups["axis"].Value.ToLowerInvariant())];
        string[] axes = names.Contains("z") ? Axes : Axes[..dimension];
        if (!axes.All(axis => names.Count(name => name == axis) == 1))
        {
            return null;
        }

        var foreign = Array.Find(headings, heading => heading.Groups["unit"].Value is not ("" or "m" or "M" or "-"));
        InputException.Unless(
            foreign is null,
            $"The column {InputFile.Quote($"{foreign}")} is not in metres. Convert it."
        );
        return [.. axes.Select(axis => Array.IndexOf(names, axis))];
    }

    private static string[] Select(string[] fields, int[] columns, int width, int line, string needed) =>
        fields.Length > columns.Max() && fields.Length <= width
            ? [.. columns.Select(column => fields[column])]
            : throw new InputException(
                $"Line {line} has {fields.Length} values where {width} are expected. Each point needs {needed}, "
                    + "and decimal commas need semicolons between the columns."
            );

    private static bool IsNumber(string field) => Numbers.TryParse(field.Replace(',', '.'), out _);

    private static double Number(string field, bool decimalCommas, int line)
    {
        if (decimalCommas && field.Contains('.'))
        {
            throw new InputException(
                $"Line {line}: {InputFile.Quote(field)} has a point, but the file uses decimal commas. Use one "
                    + "of the two."
            );
        }

        return Numbers.TryParse(decimalCommas ? field.Replace(',', '.') : field, out double value)
            ? value
            : throw new InputException($"Line {line}: expected a finite number, but found {InputFile.Quote(field)}.");
    }

    /// <summary>
    /// An empty row or a comment. A comment needs its space, since a spreadsheet's errors begin with # too.
    /// </summary>
    [GeneratedRegex("^[\\s,;\"\u001a]*$|^\\s*#(\\s|$)")]
    private static partial Regex Blank();

    /// <summary>Two or three numbers between spaces, any comma standing between digits.</summary>
    [GeneratedRegex(@"^\s*([^\s,]+(,\d[^\s,]*)?(\s+|$)){2,3}$")]
    private static partial Regex SpacedNumbers();

    /// <summary>An axis, perhaps with its unit: x, X [m], x (mm) or x/m.</summary>
    [GeneratedRegex(
        @"^(?<axis>[xyzXYZ])(\s*(\[(?<unit>[^]]*)]|\((?<unit>[^)]*)\))|(\s*/\s*|_| in )(?<unit>[mck]?m|in|ft))?$"
    )]
    private static partial Regex Heading();

    [GeneratedRegex("^[\\s\"]*(?!(nan|inf|infinity)\\b)\\p{L}", RegexOptions.IgnoreCase)]
    private static partial Regex Title();

    /// <summary>The mark that NumPy puts before a header.</summary>
    [GeneratedRegex(@"^\s*#\s*(?=[xyzXYZ][\s,;]+[xyzXYZ]\b)")]
    private static partial Regex CommentedHeader();
}
