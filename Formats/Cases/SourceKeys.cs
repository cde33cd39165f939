using AbemCluster.Formats.Text;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Cases;

/// <summary>A point source as a [[source]] table or the flags give it.</summary>
/// <param name="Position">In metres.</param>
/// <param name="Entries">Those of the keys of its strength and its load case.</param>
internal sealed record SourceKeys(Point3 Position, ConditionEntry[] Entries)
{
    public static readonly string[] All = ["position", "volume-velocity", "power", "phase", "case"];

    public string? Case => this["case"]?.Text;

    private ConditionEntry? this[string key] => Array.Find(Entries, entry => entry.Key == key);

    public static SourceKeys Of(CaseTable table) =>
        new(
            table.Required("position").Vector(),
            Array.ConvertAll(table.Settings, one => new ConditionEntry(one.Key, one.Text, one.Place))
        );

    /// <param name="dimension">That of the mesh.</param>
    /// <param name="fluid">The one that the source lies in.</param>
    public PointSource ToSource(int dimension, Fluid fluid)
    {
        var strength = (this["volume-velocity"], this["power"]) switch
        {
            (null, null) => SourceStrength.One,
            ({ } flow, null) => SourceStrength.OfVolumeVelocity(
                Numbers.ToComplex(flow.Text) is { Magnitude: >= 1e-30 and <= 1e30 } value
                    ? value
                    : throw flow.Wrong("a number other than 0, or a real and an imaginary part"),
                fluid
            ),
            (null, { } power) => SourceStrength.OfPower(
                Numbers.List(power.Text) is [>= 1e-30 and <= 1e30 and var watts]
                    ? watts
                    : throw power.Wrong("a positive number"),
                fluid,
                dimension
            ),
            var (flow, power) => throw new InputException($"{flow.Place} cannot be combined with {power.Place}."),
        };
        var (sine, cosine) = double.SinCosPi(
            this["phase"] is not { } phase ? 0
            : Numbers.List(phase.Text) is [var degrees] ? degrees / 180
            : throw phase.Wrong("a number of degrees")
        );
        return new(Position, dimension)
        {
            Strength = strength with { Amplitude = new Complex(cosine, sine) * strength.Amplitude },
        };
    }
}
