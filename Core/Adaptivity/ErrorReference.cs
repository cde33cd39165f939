using AbemCluster.Estimation;

namespace AbemCluster.Adaptivity;

/// <summary>
/// A reference solution for the paper's adaptive markings, whose levels are not uniform refinements. The reference mesh
/// is one, so its error can be estimated. A level's error is at most the distance of its outputs from the reference's,
/// plus the reference's own error.
/// </summary>
/// <param name="Anchor">
/// The level at which the reference was last renewed, or else the first that resolves the wave.
/// </param>
internal sealed record ErrorReference(SpooledLevel Anchor)
{
    /// <summary>The outputs on the reference mesh; empty until the first one is solved.</summary>
    public Output[] Outputs { get; init; } = [];

    /// <summary>The estimated error of the <see cref="Outputs"/>.</summary>
    public double Error { get; init; }

    /// <summary>The estimated error of the <see cref="Anchor"/>.</summary>
    public double? AnchorError { get; init; }

    /// <summary>A guess of a later level's error, as if it fell like eta^2. It serves only to plan.</summary>
    public double? Guess(SpooledLevel level) => AnchorError * level.EtaSquared / Anchor.EtaSquared;
}
