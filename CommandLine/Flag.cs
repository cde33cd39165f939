using System.CommandLine;
using System.Globalization;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.CommandLine;

/// <summary>A flag that takes a value, and the ways to read it. Each gives null if the flag is absent.</summary>
internal sealed class Flag : Option<string[]>
{
    public Flag(Command command, string name, string valueName, string description)
        : base(name)
    {
        (HelpName, Description, Arity) = (valueName, description, ArgumentArity.OneOrMore);
        command.Options.Add(this);
    }

    /// <summary>What a case file gives it, and the place there. The command line overrides that.</summary>
    public (string[] Values, string Place)? Preset { get; set; }

    public string? Text(ParseResult parsed) =>
        All(parsed) switch
        {
            [] => null,
            [var text] => text,
            _ => throw new InputException($"{Origin(parsed)} is given more than once."),
        };

    public double? Number(ParseResult parsed) =>
        Text(parsed) is not { } text ? null
        : Numbers.TryParse(text, out double value) ? value
        : throw Wrong(parsed, text, "a finite number");

    public double? Positive(ParseResult parsed) =>
        Number(parsed) is not { } value ? null
        : value > 0 ? value
        : throw Wrong(parsed, All(parsed)[0], "a positive number");

    /// <param name="parsed">The command line.</param>
    /// <param name="words">For the message: the words that the flag also takes, like "all, none or ".</param>
    public int? Integer(ParseResult parsed, string words = "") =>
        Text(parsed) is not { } text ? null
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value
        : throw Wrong(parsed, text, $"{words}a whole number from 0 to {int.MaxValue}");

    /// <summary>The index of the name that was given.</summary>
    public int? OneOf(ParseResult parsed, params string[] names) =>
        Text(parsed) is not { } text ? null
        : Array.IndexOf(names, text.ToLowerInvariant()) is var index and >= 0 ? index
        : throw Wrong(parsed, text, string.Join(" or ", names));

    public T? Choice<T>(ParseResult parsed)
        where T : struct, Enum =>
        OneOf(parsed, [.. Enum.GetValues<T>().Select(Spelling.Of)]) is { } index ? Enum.GetValues<T>()[index] : null;

    /// <summary>Every value of a flag that may be repeated. In 2D, Z may be left out.</summary>
    public Point3[] Vectors(ParseResult parsed, int dimension) =>
        [
            .. All(parsed)
                .Select(text =>
                    Numbers.List(text) switch
                    {
                        [var x, var y, var z] => new Point3(x, y, z),
                        [var x, var y] when dimension == 2 => new Point3(x, y, 0),
                        _ => throw Wrong(
                            parsed,
                            text,
                            dimension == 2
                                ? "two finite numbers X,Y"
                                : "three finite numbers X,Y,Z, as only a mesh of lines is 2D"
                        ),
                    }
                ),
        ];

    /// <summary>
    /// Every value, through a function that gives null for a text that is not <paramref name="wanted"/>.
    /// </summary>
    public T[] Each<T>(ParseResult parsed, string wanted, Func<string, T?> read)
        where T : class => Array.ConvertAll(All(parsed), text => read(text) ?? throw Wrong(parsed, text, wanted));

    /// <summary>One number, a list of them, or a range.</summary>
    public double[]? Series(ParseResult parsed) =>
        Text(parsed) is not { } text
            ? null
            : Numbers.Series(text)
                ?? throw Wrong(
                    parsed,
                    text,
                    text.AsSpan().ContainsAny(',', ':')
                        ? $"a list like 1,2,4 of up to {Numbers.LongestSeries} finite numbers, or {Numbers.RangeRule}"
                        : "a finite number"
                );

    /// <summary>What a message calls it: its name, or its place in a case file.</summary>
    public string Origin(ParseResult parsed) =>
        parsed.GetResult(this) is null && Preset is var (_, place) ? place : Name;

    /// <summary>Of some flags that say the same thing, one on the command line overrides all in a case file.</summary>
    public static void Exclude(ParseResult parsed, params Flag[] rivals)
    {
        if (rivals.Any(flag => parsed.GetResult(flag) is not null))
        {
            Array.ForEach(rivals, flag => flag.Preset = null);
        }
    }

    public string[] All(ParseResult parsed)
    {
        if (parsed.GetResult(this) is null)
        {
            return Preset?.Values ?? [];
        }

        string[] values = parsed.GetValue(this) ?? [];
        InputException.Unless(
            values.Length == parsed.GetResult(this)?.IdentifierTokenCount && !values.Contains(""),
            $"{Name} lacks its value."
        );
        return values;
    }

    public InputException Wrong(ParseResult parsed, string text, string wanted) =>
        new($"{Origin(parsed)} must be {wanted}, but is {SafeText.Quote(text)}.");
}
