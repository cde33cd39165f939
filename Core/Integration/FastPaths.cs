namespace AbemCluster.Integration;

/// <summary>
/// The fast paths, most of them for flat elements. Each can be left out, so that a test can compare it with the general
/// path, and a benchmark can show what it gains. Each says here what serves without it.
/// </summary>
[Flags]
internal enum FastPaths
{
    /// <summary>The general path alone.</summary>
    None = 0,

    /// <summary>Product rules on a packet of elements at a time. Without them, no other fast path is used.</summary>
    PolynomialLoop = 1,

    /// <summary>The same for G and at most affine functions on triangles; else the polynomial loop.</summary>
    AffineLoop = 2,

    /// <summary>Close pairs, using |x - y| = t |x' - y'|; else the general integrator.</summary>
    PolynomialDuffy = 4,

    /// <summary>The same for a <see cref="FusedForm"/>; else one operator at a time.</summary>
    FusedDuffy = 8,

    /// <summary>Closed forms for very close pairs; else halving, and in the end refusal.</summary>
    SingularitySubtraction = 16,

    /// <summary>Remembering close pairs by their shape.</summary>
    CongruentPairs = 32,

    /// <summary>Rougher rules for a double layer where the surface is nearly flat.</summary>
    TiltClasses = 64,

    /// <summary>Single precision where the tolerance allows it.</summary>
    SinglePrecision = 128,

    /// <summary>Iterated rules for very close pairs, flat or curved; else halving, and in the end refusal.</summary>
    IteratedIntegration = 256,

    All = (2 * IteratedIntegration) - 1,
}
