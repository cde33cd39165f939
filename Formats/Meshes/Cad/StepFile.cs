using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using AbemCluster.Formats.Text;

namespace AbemCluster.Formats.Meshes.Cad;

/// <summary>The entities of a STEP file, as far as units and names need them. Gmsh reads the geometry.</summary>
internal sealed partial class StepFile
{
    private const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;

    private static readonly Dictionary<string, double> Prefixes = new()
    {
        [""] = 1,
        ["KILO"] = 1e3,
        ["DECI"] = 1e-1,
        ["CENTI"] = 1e-2,
        ["MILLI"] = 1e-3,
        ["MICRO"] = 1e-6,
        ["NANO"] = 1e-9,
    };

    private readonly Dictionary<long, Range> bodies = [];

    /// <exception cref="InputException">The file is cut off, is no STEP file, or needs other files.</exception>
    public StepFile(string text)
    {
        InputException.Unless(
            text.Contains("ISO-10303-21", AnyCase),
            "It is no STEP file: it does not begin with ISO-10303-21."
        );
        Text = StringOrComment().Replace(text, match => match.ValueSpan[0] == '/' ? " " : match.Value);
        bool ended = false;
        foreach (var match in Statement().EnumerateMatches(Text))
        {
            var statement = Text.AsSpan(match.Index, match.Length - 1);
            ended |= statement.Trim().Equals("END-ISO-10303-21", AnyCase);
            if (
                statement.IndexOf('=') is > 0 and var equals
                && statement[..equals].Trim() is ['#', .. var digits]
                && long.TryParse(digits, out long id)
            )
            {
                bodies[id] = (match.Index + equals + 1)..(match.Index + statement.Length);
            }
        }

        InputException.Unless(ended, "The file is cut off: it does not end in END-ISO-10303-21.");
        InputException.Unless(
            !All("DOCUMENT_FILE", "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS").Any(),
            "It refers to other files, which are not read. Export the assembly as one file."
        );
    }

    /// <summary>Without its comments.</summary>
    public string Text { get; }

    /// <summary>The entities of any of these types.</summary>
    public IEnumerable<long> All(params string[] types) => bodies.Keys.Where(id => Is(id, types));

    /// <summary>Whether an entity has one of these types. One in brackets has several.</summary>
    public bool Is(long id, params ReadOnlySpan<string> types)
    {
        var body = Body(id);
        foreach (string type in types)
        {
            for (var rest = body; rest.Length > type.Length;)
            {
                if (rest.StartsWith(type, AnyCase) && rest[type.Length..].TrimStart() is ['(', ..])
                {
                    return true;
                }

                int bracket = body[0] == '(' ? rest.IndexOfAny('(', ')') : -1;
                rest = bracket < 0 ? [] : rest[(bracket + 1)..].TrimStart();
            }
        }

        return false;
    }

    /// <summary>The entities that one refers to, in order.</summary>
    public long[] References(long id) =>
        [
            .. from match in StringOrReference().Matches(Body(id).ToString())
            where match.Groups[1].Success
            select long.Parse(match.Groups[1].ValueSpan, provider: null),
        ];

    /// <summary>The entities of some types that one refers to, directly or through others.</summary>
    public IEnumerable<long> Find(long id, params string[] types)
    {
        var (seen, left) = (new HashSet<long> { id }, new Queue<long>([id]));
        while (left.TryDequeue(out long next))
        {
            if (Is(next, types))
            {
                yield return next;
                continue;
            }

            References(next).Where(seen.Add).ToList().ForEach(left.Enqueue);
        }
    }

    /// <summary>An entity's first string, with its escapes resolved.</summary>
    public string Name(long id)
    {
        string letters = QuotedText().Match(Body(id).ToString()).Groups[1].Value.Replace("\n", "").Replace("''", "'");
        string decoded = Encodings.Decode(Encoding.Latin1.GetBytes(letters));
        return SafeText.Printable(Escape().Replace(decoded, Letters)).Trim();
    }

    /// <summary>The real numbers of an entity.</summary>
    public double[] Numbers(long id) =>
        [
            .. from match in StringOrNumber().Matches(Body(id).ToString())
            where match.Groups[1].Success
            select double.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture),
        ];

    /// <summary>The unit of length in metres, if there is one. Of several, it is that of the first shape.</summary>
    public double? Unit() =>
        All("GLOBAL_UNIT_ASSIGNED_CONTEXT")
            .SelectMany(References)
            .Where(unit => Is(unit, "LENGTH_UNIT"))
            .Select(unit => (double?)Metres(unit, depth: 0))
            .FirstOrDefault();

    /// <summary>The text with other bodies for some entities. The added ones follow the last of these.</summary>
    public string With(Dictionary<long, string> replaced, IEnumerable<string> added)
    {
        var (text, done) = (new StringBuilder(), 0);
        foreach (var (id, body) in replaced.OrderBy(pair => bodies[pair.Key].Start.Value))
        {
            text.Append(Text.AsSpan(done..bodies[id].Start)).Append(body);
            done = bodies[id].End.Value;
        }

        return text.AppendJoin("", added.Select(entity => $";\n{entity}")).Append(Text.AsSpan(done)).ToString();
    }

    /// <summary>A number above those of all entities.</summary>
    public long FreeNumber() => bodies.Keys.Max() + 1;

    private static string Letters(Match escape) =>
        escape.Groups switch
        {
            [_, { Success: true } wide, ..] => Encoding.BigEndianUnicode.GetString(Convert.FromHexString(wide.Value)),
            [_, _, { Success: true } full, ..] => new UTF32Encoding(true, false).GetString(
                Convert.FromHexString(full.Value)
            ),
            [_, _, _, { Success: true } one, _] => Encoding.Latin1.GetString(Convert.FromHexString(one.Value)),
            [.., { Success: true } shifted] => $"{(char)(shifted.Value[0] + 128)}",
            _ => @"\",
        };

    private ReadOnlySpan<char> Body(long id) => Text.AsSpan(bodies.GetValueOrDefault(id)).Trim();

    /// <summary>A unit is the metre with a prefix, or a multiple of another unit.</summary>
    private double Metres(long unit, int depth)
    {
        if (SiLength().Match(Body(unit).ToString()) is { Success: true } metric)
        {
            if (Prefixes.TryGetValue(metric.Groups[1].Value.ToUpperInvariant(), out double prefix))
            {
                return prefix;
            }
        }
        else if (
            depth < Limits.DeepestNesting
            && References(unit) is [var measure, ..]
            && (Numbers(measure), References(measure)) is ([> 0 and var factor], [var other])
        )
        {
            return factor * Metres(other, depth + 1);
        }

        throw new InputException($"Its unit of length, #{unit}, is unknown. Export it again in millimetres.");
    }

    [GeneratedRegex(@"'[^']*'|/\*.*?(\*/|\z)", RegexOptions.Singleline)]
    private static partial Regex StringOrComment();

    [GeneratedRegex(@"\G(?>(?:[^';]+|'[^']*')*);")]
    private static partial Regex Statement();

    [GeneratedRegex("'((?:[^']|'')*)'")]
    private static partial Regex QuotedText();

    [GeneratedRegex("'[^']*'|#([0-9]{1,18})")]
    private static partial Regex StringOrReference();

    [GeneratedRegex(@"'[^']*'|#[0-9]+|[A-Za-z_]\w*|([-+]?[0-9]+\.?[0-9]*(?:[Ee][-+]?[0-9]+)?)")]
    private static partial Regex StringOrNumber();

    [GeneratedRegex(@"SI_UNIT\s*\(\s*(?:\$|\.(\w+)\.)\s*,\s*\.METRE\.", RegexOptions.IgnoreCase)]
    private static partial Regex SiLength();

    [GeneratedRegex(@"\\X2\\((?:[0-9A-F]{4})+)\\X0\\|\\X4\\((?:[0-9A-F]{8})+)\\X0\\|\\X\\([0-9A-F]{2})|\\S\\(.)|\\\\")]
    private static partial Regex Escape();
}
