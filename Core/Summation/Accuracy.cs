using AbemCluster.Hardware;

namespace AbemCluster.Summation;

/// <summary>How well an operator is computed.</summary>
/// <param name="Quadrature">The relative error of the integral over a pair of elements.</param>
/// <param name="Compression">The relative Frobenius error of a far block; none keeps all blocks dense.</param>
/// <param name="SinglePrecision">Whether a compressed matrix may be stored in single precision, or less.</param>
internal sealed record Accuracy(double Quadrature, double? Compression = null, bool SinglePrecision = false)
{
    public VectorWidth Width { get; init; } = Lanes.Widest;

    /// <summary>Whether the far part is summed by plane waves, with the compression's tolerance.</summary>
    public bool Multipole { get; init; }

    /// <summary>
    /// Whether a multipole sum has no blocks of low rank in its near part. A patch then needs only a halo around its
    /// cells, where every other way to sum needs the whole mesh.
    /// </summary>
    public bool IsLocal { get; init; }

    /// <summary>Whether GMRES's basis is in single precision too. It is small beside a matrix that is stored.</summary>
    public bool HasSingleBasis => Multipole && SinglePrecision;

    /// <summary>A looser one for the estimator, if it has its own.</summary>
    public Accuracy? OfEstimator { get; init; }
}
