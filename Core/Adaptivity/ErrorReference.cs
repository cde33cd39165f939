using AbemCluster.Estimation;

namespace AbemCluster.Adaptivity;

/// <summary>
/// The paper's adaptive meshes are not uniform refinements, so their error is estimated from a reference mesh that is
/// one: it is at most the distance to the reference's outputs, plus the reference's own error.
/// </summary>
/// <param name="Anchor">
/// The level at which the reference was last renewed, or else the first that resolves the wave.
/// </param>
internal sealed record ErrorReference(SolvedLevel Anchor)
{
    /// <summary>Those of the reference mesh; none before the first is solved.</summary>
    public Output[] Outputs { get; init; } = [];

    /// <summary>Their estimated error.</summary>
    public double Error { get; init; }

    /// <summary>That of the <see cref="Anchor"/>.</summary>
    public double? AnchorError { get; init; }

    /// <summary>A guess of a later level's error, as if it fell like eta^2. It serves only to plan.</summary>
    public double? Guess(SolvedLevel level) => AnchorError * level.Indicators.Sum() / Anchor.Indicators.Sum();
}
