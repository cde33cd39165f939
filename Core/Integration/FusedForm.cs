namespace AbemCluster.Integration;

/// <summary>
/// Operators that are integrated together, from one value of G and of its slope at each pair of points. The columns of
/// their moments are the double layer's functions, and then the single layer's, which have one degree less. A form's
/// number is that of the directions along which it differentiates G.
/// </summary>
internal enum FusedForm
{
    None,

    /// <summary>K and V, tested with the double layer's functions.</summary>
    Values,

    /// <summary>-W in Maue's form and K', tested as the double layer; then K and V, tested as the single.</summary>
    Galerkin,

    /// <summary>-W and K', tested with the double layer's functions, cut off at the element's edges.</summary>
    Slopes,
}
