using System.Text.RegularExpressions;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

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
        CsvLine[] lines =
        [
            .. CsvLine
                .Split(file)
                .Select(line => line with { Text = CommentedHeader().Replace(line.Text, "") })
                .Where(line => !CsvRows.IsBlank(line)),
        ];

        // Titles may come before the header or the first row.
        int first = Array.FindIndex(lines, line => Columns(line, dimension) is not null || IsRow(line));
        InputException.Unless(first >= 0, $"The file lists no points. It needs the columns {Needed(dimension)}.");
        var rows = Columns(lines[first], dimension) is { } named
            ? CsvRows.Under(lines[first..], named, Unit().IsMatch, (_, unit, line) => CheckUnit(unit, line))
            : WithoutHeader(lines, first, dimension);
        return Array.ConvertAll(rows.Read("point", Needed(dimension)), row => new Point3(
            row[0],
            row[1],
            row.ElementAtOrDefault(2)
        ));
    }

    /// <summary>A sheet whose table does not begin in its first column has empty cells before every row.</summary>
    private static CsvRows WithoutHeader(CsvLine[] lines, int first, int dimension)
    {
        string separator = lines[first].Separator;
        int margin = lines[first..].Min(line => line.Cells(separator).TakeWhile(cell => cell.Length == 0).Count()),
            count = Math.Clamp(lines[first].Cells().Length - margin, dimension, Axes.Length);
        foreach (var line in lines[..first].Where(line => !IsTitle(line, separator, count)))
        {
            string[] cells = [.. line.Cells(separator).Skip(margin)];
            throw cells.Any(IsNumber) && Array.Find(cells, cell => !IsNumber(cell)) is { } odd
                ? CsvRows.NoNumber(odd, line.Number, $" A header must name the columns {Needed(dimension)}.")
                : new InputException(
                    $"Line {line.Number} is neither finite numbers nor a header, which must name the columns "
                        + $"{Needed(dimension)}."
                );
        }

        return new(lines[first..], separator, (margin..(margin + count)).Indices(), margin + count);
    }

    /// <summary>Above rows with no header, only what can be neither a row nor the names of other columns.</summary>
    private static bool IsTitle(CsvLine line, string separator, int columns) =>
        Title().IsMatch(line.Text)
        && (
            line.Cells().Count(cell => cell.Length > 0) == 1
            || (line.Separator == " " && (separator != " " || line.Cells().Length != columns))
        );

    private static bool IsRow(CsvLine line) => line.Cells().SkipWhile(cell => cell.Length == 0).All(IsNumber);

    /// <summary>Where x, y and z are, if the line is a header.</summary>
    private static int[]? Columns(CsvLine line, int dimension)
    {
        Match[] headings = [.. line.Cells().Select(name => Heading().Match(name))];
        string[] names = [.. headings.Select(heading => heading.Groups["axis"].Value.ToLowerInvariant())];
        string[] axes = names.Contains("z") ? Axes : Axes[..dimension];
        if (!axes.All(axis => names.Count(name => name == axis) == 1))
        {
            return null;
        }

        Array.ForEach(headings, heading => CheckUnit(heading.Groups["unit"].Value, line));
        return [.. axes.Select(axis => Array.IndexOf(names, axis))];
    }

    private static void CheckUnit(string unit, CsvLine line) =>
        InputException.Unless(
            unit.Trim('[', ']', '(', ')', ' ') is "" or "m" or "M" or "-",
            $"Line {line.Number}: the unit is {SafeText.Quote(unit)}, but points must be in metres. Convert them."
        );

    private static string Needed(int dimension) => dimension == 2 ? "x and y" : "x, y and z";

    private static bool IsNumber(string cell) => Numbers.TryParse(cell.Replace(',', '.'), out _);

    /// <summary>An axis, perhaps with its unit: x, X [m], x (mm) or x/m.</summary>
    [GeneratedRegex(
        @"^(?<axis>[xyz])(\s*[[(](?<unit>[^])]*)[])]|(\s*/\s*|_| in )(?<unit>[mck]?m|in|ft))?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Heading();

    [GeneratedRegex(@"^([[(]?([mck]?m|in|ft|-)[])]?)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Unit();

    [GeneratedRegex(@"^[\s"",;]*(?!(nan|inf|infinity)\b)\p{L}", RegexOptions.IgnoreCase)]
    private static partial Regex Title();

    /// <summary>The mark that NumPy puts before a header.</summary>
    [GeneratedRegex(@"^\s*#\s*(?=[xyzXYZ][\s,;]+[xyzXYZ]\b)")]
    private static partial Regex CommentedHeader();
}
