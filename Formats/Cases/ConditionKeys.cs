using AbemCluster.Formats.Text;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Cases;

/// <summary>A key of a condition with its value, and the flag or the line that messages name it by.</summary>
internal sealed record ConditionEntry(string Key, string Text, string Place)
{
    public InputException Wrong(string wanted) => new($"{Place} must be {wanted}, but is {SafeText.Quote(Text)}.");
}

/// <summary>The keys of a group's table that give its condition. The same as flags give that of the rest.</summary>
internal static class ConditionKeys
{
    private const string InsidePrefix = "inside-";

    public static readonly string[] All =
    [
        "bc",
        "impedance",
        "admittance",
        "transfer-impedance",
        "velocity",
        "pressure",
        "inside-density",
        "inside-sound-speed",
        "inside-attenuation",
    ];

    public static bool IsOfFluid(string key) => key.StartsWith(InsidePrefix, StringComparison.Ordinal);

    /// <summary>
    /// The condition that some keys give. A fluid's density and sound speed are NaN where they are the medium's, until
    /// <see cref="InMedium"/> fills them in.
    /// </summary>
    /// <param name="entries">At least one.</param>
    /// <param name="advice">For keys that do not go together.</param>
    public static SurfaceCondition Read(ConditionEntry[] entries, string advice)
    {
        if (Array.TrueForAll(entries, entry => IsOfFluid(entry.Key)))
        {
            return SurfaceCondition.OfFluid(
                new(Number("density") ?? double.NaN, Number("sound-speed") ?? double.NaN)
                {
                    Attenuation = Number("attenuation") ?? 0,
                }
            );
        }

        var byKind = entries.ToLookup(entry => entry.Key == "velocity");
        return (byKind[false].ToArray(), byKind[true].ToArray()) switch
        {
            ([var only], []) => Read(only),
            ([], [var velocity]) => Read(velocity),
            ([var other], [var velocity]) when IsImpedance(other) => Moving(Read(other), velocity),
            _ => throw Clash(
                [
                    .. entries
                        .DistinctBy(entry => IsOfFluid(entry.Key) ? "" : entry.Place)
                        .OrderBy(entry => entry.Key == "velocity"),
                ],
                advice
            ),
        };

        double? Number(string name) =>
            Array.Find(entries, entry => entry.Key == InsidePrefix + name) is not { } entry ? null
            : Numbers.TryParse(entry.Text, out double value) && (value > 0 || name == "attenuation") ? value
            : throw entry.Wrong(name == "attenuation" ? "a finite number" : "a positive number");
    }

    public static SurfaceCondition InMedium(SurfaceCondition condition, Fluid medium) =>
        condition.Inside is not { } fluid
            ? condition
            : condition with
            {
                Inside = fluid with
                {
                    Density = double.IsNaN(fluid.Density) ? medium.Density : fluid.Density,
                    SoundSpeed = double.IsNaN(fluid.SoundSpeed) ? medium.SoundSpeed : fluid.SoundSpeed,
                },
            };

    private static SurfaceCondition Read(ConditionEntry entry) =>
        (entry.Key, entry.Text.ToLowerInvariant()) switch
        {
            ("bc", "soft") => new(ConditionKind.Soft),
            ("bc", "hard") => new(ConditionKind.Hard),
            ("bc", _) => throw entry.Wrong("soft or hard"),
            _ => new(
                Enum.GetValues<ConditionKind>().Single(kind => Spelling.Of(kind) == entry.Key),
                Numbers.ToComplex(entry.Text) ?? throw entry.Wrong("a number, or a real and an imaginary part")
            ),
        };

    private static bool IsImpedance(ConditionEntry entry) => !IsOfFluid(entry.Key) && Read(entry).IsImpedance;

    private static SurfaceCondition Moving(SurfaceCondition impedance, ConditionEntry velocity) =>
        impedance with
        {
            Velocity = Read(velocity).Value,
        };

    private static InputException Clash(ConditionEntry[] entries, string advice) =>
        new($"{entries[0].Place} cannot be combined with {entries[1].Place}. {advice}");
}
