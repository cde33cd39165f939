using AbemCluster.Formats.Text;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Cases;

/// <summary>The keys of a group's table that give its condition. The same as flags give that of the rest.</summary>
internal static class ConditionKeys
{
    public static readonly string[] All = ["bc", "impedance", "velocity", "pressure"];

    /// <summary>What a key's value has to be.</summary>
    public static string Wanted(string key) =>
        key == "bc" ? "soft or hard" : "a number, or a real and an imaginary part";

    /// <summary>Null if the text is not <see cref="Wanted"/>.</summary>
    public static SurfaceCondition? Read(string key, string text) =>
        key != "bc"
            ? Numbers.ToComplex(text) is { } value
                ? new(Enum.Parse<ConditionKind>(key, ignoreCase: true), value)
                : null
            : text.ToLowerInvariant() switch
            {
                "soft" => new(ConditionKind.Soft),
                "hard" => new(ConditionKind.Hard),
                _ => null,
            };

    /// <summary>One for each group that a table names.</summary>
    public static IEnumerable<SurfaceCondition> Of(CaseTable table)
    {
        if (Array.FindAll(table.Settings, setting => All.Contains(setting.Key)) is not [var given])
        {
            throw new InputException(
                $"Line {table.Line}: a group needs exactly one of the keys {string.Join(", ", All)}."
            );
        }

        var condition = (given.Values is [var text] ? Read(given.Key, text) : null)
            ?? throw new InputException($"{given.Place} must be {Wanted(given.Key)}.");
        var names = table.Required("name");
        InputException.Unless(names.Values.Length > 0, $"{names.Place} is an empty list.");

        // A list of numbers arrives as one text.
        return names
            .Values.SelectMany(name => Numbers.List(name) is null ? [name] : name.Split(','))
            .Select(name => condition with { Group = name });
    }
}
