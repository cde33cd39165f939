using System.Globalization;
using System.Text;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace AbemCluster.Formats;

/// <summary>One key of a case file, with its values as they would follow the flag of that name.</summary>
internal sealed record CaseSetting(string Key, string[] Values, int Line);

/// <summary>A TOML file of settings, and of polygons in the plane.</summary>
internal sealed record CaseFile(CaseSetting[] Settings, Mesh? Polygons)
{
    public const int FormatVersion = 1;

    private const string VersionKey = "format-version";

    public static bool IsNamedBy(string path) =>
        Path.GetExtension(path).Equals(".toml", StringComparison.OrdinalIgnoreCase);

    /// <exception cref="InputException">The file is missing, or is no such TOML.</exception>
    public static CaseFile Read(string path) => InputFile.Read(path, Parse);

    private static CaseFile Parse(byte[] bytes)
    {
        // Letters of a legacy code page are harmless in comments, but the parser refuses the mark that they decode to.
        string text = Encoding.UTF8.GetString(Encodings.ToUtf8(bytes)).Replace('\ufffd', '?');
        var document = SyntaxParser.Parse(text.TrimEnd('\u001a').ReplaceLineEndings("\n"));
        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } error)
        {
            throw new InputException($"Line {error.Span.Start.Line + 1}: {InputFile.Printable(error.Message)}");
        }

        CaseSetting[] settings = [.. document.KeyValues.Select(Setting)];
        InputException.Unless(
            settings.All(setting => setting.Key != VersionKey || setting.Values.SequenceEqual([$"{FormatVersion}"])),
            $"This release reads case files of {VersionKey} {FormatVersion}. Upgrade it."
        );
        (IReadOnlyList<Point3>, bool)[] polygons = [.. document.Tables.Select(Polygon)];
        return new(
            [.. settings.Where(setting => setting.Key != VersionKey)],
            polygons.Length == 0 ? null : Shapes.Polygons(polygons)
        );
    }

    /// <summary>A list of numbers is one vector, and a list of lists is several.</summary>
    private static CaseSetting Setting(KeyValueSyntax entry) =>
        new(
            Name(entry.Key),
            entry.Value is ArraySyntax list && Items(list).All(item => item is ArraySyntax or StringValueSyntax)
                ? [.. Items(list).Select(Text)]
                : [Text(entry.Value!)],
            entry.Span.Start.Line + 1
        );

    private static string Text(ValueSyntax value) =>
        value switch
        {
            StringValueSyntax text => text.Value ?? "",
            IntegerValueSyntax whole => whole.Value.ToString(CultureInfo.InvariantCulture),
            FloatValueSyntax number => Numbers.Format(number.Value),
            BooleanValueSyntax truth => truth.Value ? "true" : "false",
            ArraySyntax list => string.Join(',', Items(list).Select(Text)),
            _ => throw Error(value, "expected a number, a text, true, false or a list."),
        };

    private static (IReadOnlyList<Point3>, bool) Polygon(TableSyntaxBase table)
    {
        if (table is not TableArraySyntax || Name(table.Name) != "polygon")
        {
            throw Error(
                table,
                $"unknown table {InputFile.Quote(Name(table.Name))}. Each polygon begins with [[polygon]]."
            );
        }

        (Point3[]? Corners, bool Closed) polygon = (null, true);
        foreach (var entry in table.Items)
        {
            polygon = (Name(entry.Key), entry.Value) switch
            {
                ("corners", ArraySyntax list) => ([.. Items(list).Select(Corner)], polygon.Closed),
                ("closed", BooleanValueSyntax truth) => (polygon.Corners, truth.Value),
                _ => throw Error(
                    entry,
                    "a polygon has corners = [[x, y], ...] and closed = true or false, but not "
                        + $"{InputFile.Quote(entry.ToString().Trim())}. Other keys go before the first polygon."
                ),
            };
        }

        return (polygon.Corners ?? throw Error(table, "the polygon has no corners."), polygon.Closed);
    }

    private static Point3 Corner(ValueSyntax value) =>
        value is ArraySyntax list
        && Items(list).Select(Text).ToArray() is [var first, var second]
        && Numbers.TryParse(first, out double x)
        && Numbers.TryParse(second, out double y)
            ? new(x, y, 0)
            : throw Error(value, "a corner must be two finite numbers [x, y].");

    private static IEnumerable<ValueSyntax> Items(ArraySyntax list) => list.Items.Select(item => item.Value!);

    private static string Name(KeySyntax? key) => $"{key}".Trim().Trim('"', '\'').ToLowerInvariant();

    private static InputException Error(SyntaxNode place, string cause) =>
        new($"Line {place.Span.Start.Line + 1}: {cause}");
}
