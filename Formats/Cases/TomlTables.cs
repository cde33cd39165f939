using System.Globalization;
using System.Text.RegularExpressions;
using AbemCluster.Formats.Text;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace AbemCluster.Formats.Cases;

/// <summary>Turns TOML into tables of texts. Keys are taken in lower case.</summary>
internal static partial class TomlTables
{
    /// <summary>The keys before any heading, and then each table.</summary>
    public static CaseTable[] Parse(string text, IReadOnlyCollection<string> kinds)
    {
        // The parser refuses the mark of a letter that an earlier conversion lost, though it is harmless in comments.
        var document = Syntax(text.Replace('\ufffd', '?'));
        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } error)
        {
            int line = error.Span.Start.Line;
            string cause = SafeText.Complaint(error.Message);
            throw new InputException(
                $"Line {line + 1}: {Advice(text.Split('\n').ElementAtOrDefault(line) ?? "") ?? cause}"
            );
        }

        return
        [
            new("", 1, [.. document.KeyValues.Select(Setting)]),
            .. document.Tables.Select(table => Table(table, kinds)),
        ];
    }

    private static DocumentSyntax Syntax(string text)
    {
        try
        {
            return SyntaxParser.Parse(text);
        }
        catch (TomlException error)
        {
            throw new InputException($"Line {error.Line ?? 1}: brackets are nested too deeply.", error);
        }
    }

    private static CaseTable Table(TableSyntaxBase table, IReadOnlyCollection<string> kinds) =>
        table is TableArraySyntax && kinds.Contains(Name(table.Name))
            ? new(Name(table.Name), Line(table), [.. table.Items.Select(Setting)])
            : throw new InputException(
                $"Line {Line(table)}: unknown table {SafeText.Quote(Name(table.Name))}. The nearest known one is "
                    + $"[[{Spelling.Nearest(Name(table.Name), kinds)}]], in double brackets. Flags need no table."
            );

    /// <summary>A list of numbers is one vector, and a list of lists is several.</summary>
    private static CaseSetting Setting(KeyValueSyntax entry)
    {
        ValueSyntax[] values =
            entry.Value is ArraySyntax list && Items(list).All(item => item is ArraySyntax or StringValueSyntax)
                ? [.. Items(list)]
                : [entry.Value ?? throw new InputException($"Line {Line(entry)}: the key has no value.")];
        return new(Name(entry.Key), Line(entry), Array.ConvertAll(values, Text), Array.ConvertAll(values, Line));
    }

    private static string Text(ValueSyntax value) =>
        value switch
        {
            StringValueSyntax text => text.Value ?? "",
            IntegerValueSyntax whole => whole.Value.ToString(CultureInfo.InvariantCulture),
            FloatValueSyntax number => Numbers.Format(number.Value),
            BooleanValueSyntax truth => truth.Value ? "true" : "false",
            ArraySyntax list => string.Join(',', Items(list).Select(Text)),
            _ => throw new InputException($"Line {Line(value)}: expected a number, a text, true, false or a list."),
        };

    /// <summary>For the usual slips, what to write instead.</summary>
    private static string? Advice(string line) =>
        Slip().Match(line).Groups.Values.Skip(1).FirstOrDefault(group => group.Success)?.Name switch
        {
            "comma" => "a number needs a decimal point, and a list needs brackets: 1.5 or [1, 5].",
            "number" =>
                "TOML writes numbers like 0.5, 5.0 and -1.5e3: digits on both sides of the point, a plain minus, "
                    + "and e.",
            "truth" => "write true or false in lower case.",
            "curly" => "the quotation marks are typographic ones. Write \" or '.",
            "backslash" => "a backslash between double quotation marks begins an escape. Write / in a path.",
            "space" => "it has a no-break space, as text from a web page does. Type a plain one.",
            "bare" => "a text needs quotation marks, as in bc = \"hard\".",
            _ => null,
        };

    private static IEnumerable<ValueSyntax> Items(ArraySyntax list) =>
        list.Items.Select(item => item.Value).OfType<ValueSyntax>();

    private static string Name(KeySyntax? key) => $"{key}".Trim().Trim('"', '\'').ToLowerInvariant();

    private static int Line(SyntaxNode place) => place.Span.Start.Line + 1;

    [GeneratedRegex(
        """
            ^(?<space>[^"'\#]*\u00a0) |
            ^[^=\#]*=(?>\s*)( (?<comma>[-+]?[0-9.]+,) | (?<truth>True|TRUE|False|FALSE) | (?<curly>[\u2018-\u201e])
              | (?<backslash>"[^"\\]*\\) | (?<bare>(?!true|false)[A-Za-z])
              | (?<number>[^"'\#]*?([0-9][dD][-+0-9]|(?<![0-9])\.[0-9]|[0-9]\.(?![0-9])|\u2212)) )
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Slip();
}
