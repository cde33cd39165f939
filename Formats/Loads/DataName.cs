using System.Text.RegularExpressions;
using AbemCluster.Formats.Text;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Loads;

/// <summary>What the name of a column or an array says, such as "re_vx [m/s]" or "Velocity imag 250Hz".</summary>
/// <param name="Quantity">The words that are left, in lower case and joined.</param>
/// <param name="Part">1 for a real part, i for an imaginary one, and null if the name says neither.</param>
/// <param name="Hertz">The frequency that it names.</param>
/// <param name="Unit">What stands in brackets at its end.</param>
internal sealed partial record DataName(string Quantity, Complex? Part, double? Hertz, string Unit)
{
    /// <summary>The <see cref="VelocityField.Derivatives"/>, if it names a motion.</summary>
    public int? Derivatives { get; } =
        Motion().Match(Quantity).Groups["kind"].Value switch
        {
            "" => null,
            "displacement" => 1,
            "acceleration" => -1,
            _ => 0,
        };

    /// <summary>The axis, if it names one component of a motion.</summary>
    public int? Axis { get; } = Motion().Match(Quantity).Groups["axis"].Value is [var letter] ? letter - 'x' : null;

    public static DataName Of(string text)
    {
        var unit = Bracketed().Match(text);
        text = unit.Success ? text[..unit.Index] : text;
        var frequency = Frequency().Match(text);
        string[] words =
        [
            .. Word()
                .Matches(text.Remove(frequency.Index, frequency.Length))
                .Select(word => word.Value.ToLowerInvariant()),
        ];
        return new(
            string.Concat(words.Where(word => PartOf(word) is null)),
            words.Select(PartOf).FirstOrDefault(part => part is not null),
            Numbers.TryParse(frequency.Groups["number"].Value, out double hertz) ? hertz : null,
            unit.Groups["unit"].Value.Trim()
        );
    }

    private static Complex? PartOf(string word) =>
        word is "re" or "real" ? Complex.One
        : word is "im" or "imag" or "imaginary" ? Complex.ImaginaryOne
        : null;

    /// <summary>The brackets of Re(vx) hold no unit.</summary>
    [GeneratedRegex(@"(?<!\b(re|real|im|imag))[[(](?<unit>[^][()]*)[])]\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex Bracketed();

    [GeneratedRegex(@"(?<number>[0-9]+(\.[0-9]*)?(e[-+]?[0-9]+)?)[ _]?hz", RegexOptions.IgnoreCase)]
    private static partial Regex Frequency();

    [GeneratedRegex(@"[\p{L}0-9]+")]
    private static partial Regex Word();

    [GeneratedRegex("^(?<kind>v|vel|velocity|displacement|acceleration)(?<axis>[xyz])?$")]
    private static partial Regex Motion();
}
