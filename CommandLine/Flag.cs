using System.CommandLine;
using System.Globalization;
using AbemCluster.Formats.Results;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.CommandLine;

/// <summary>A flag that takes a value, and the ways to read it. Each gives null if the flag is absent.</summary>
internal sealed class Flag
{
    private readonly Option<string[]> option;

    public Flag(Command command, string name, string valueName, string description)
    {
        option = new(name)
        {
            HelpName = valueName,
            Description = description,
            Arity = ArgumentArity.OneOrMore,
        };
        command.Options.Add(option);
    }

    public string? Text(ParseResult parsed) =>
        All(parsed) switch
        {
            [] => null,
            [var text] => text,
            _ => throw new InputException($"{option.Name} is given more than once."),
        };

    public double? Number(ParseResult parsed) =>
        Text(parsed) is not { } text ? null
        : Numbers.TryParse(text, out double value) ? value
        : throw Wrong(text, "a finite number");

    public double? Positive(ParseResult parsed) =>
        Number(parsed) is not { } value ? null
        : value > 0 ? value
        : throw Wrong(All(parsed)[0], "a positive number");

    public int? Integer(ParseResult parsed) =>
        Text(parsed) is not { } text ? null
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value
        : throw Wrong(text, $"a whole number from 0 to {int.MaxValue}");

    /// <summary>The index of the name that was given.</summary>
    public int? OneOf(ParseResult parsed, params string[] names) =>
        Text(parsed) is not { } text ? null
        : Array.IndexOf(names, text.ToLowerInvariant()) is var index and >= 0 ? index
        : throw Wrong(text, string.Join(" or ", names));

    public T? Choice<T>(ParseResult parsed)
        where T : struct, Enum =>
        OneOf(parsed, [.. Enum.GetValues<T>().Select(Summary.Name)]) is { } index ? Enum.GetValues<T>()[index] : null;

    /// <summary>Every value of a flag that may be repeated.</summary>
    public Point3[] Vectors(ParseResult parsed) =>
        [
            .. All(parsed)
                .Select(text =>
                    text.Split(',') is [var first, var second, var third]
                    && Numbers.TryParse(first, out double x)
                    && Numbers.TryParse(second, out double y)
                    && Numbers.TryParse(third, out double z)
                        ? new Point3(x, y, z)
                        : throw Wrong(text, "three finite numbers X,Y,Z")
                ),
        ];

    private string[] All(ParseResult parsed)
    {
        string[] values = parsed.GetValue(option) ?? [];
        InputException.Unless(
            values.Length == (parsed.GetResult(option)?.IdentifierTokenCount ?? 0) && !values.Contains(""),
            $"{option.Name} lacks its value."
        );
        return values;
    }

    private InputException Wrong(string text, string wanted) =>
        new($"{option.Name} must be {wanted}, but is {InputFile.Quote(text)}.");
}
