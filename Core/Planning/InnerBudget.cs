using AbemCluster.Adaptivity;
using AbemCluster.Estimation;

namespace AbemCluster.Planning;

/// <summary>What quadrature, compression and GMRES may add to the relative error of a level's outputs.</summary>
/// <param name="Allowed">The largest inner error allowed. A level that exceeds it is solved again.</param>
/// <param name="Amplification">The amplification last measured, if there is one.</param>
internal sealed record InnerBudget(double Allowed, Amplification? Amplification)
{
    /// <summary>
    /// The inner error may be this fraction of the tolerance, or with no tolerance, of the estimated error.
    /// </summary>
    private const double Share = 0.25;

    /// <summary>The largest inner error allowed in a run with no tolerance.</summary>
    public const double MostWithoutTolerance = 2e-3;

    /// <summary>
    /// The fractions of the budget that the three tolerances aim at. They add up to less than 1, since the
    /// amplification grows as the mesh is refined.
    /// </summary>
    private const double ForQuadrature = 0.15,
        ForCompression = 0.4,
        ForGmres = 0.1;

    /// <summary>The fraction for a plane-wave sum, whose amplification does not grow.</summary>
    private const double ForPlaneWaves = 0.7;

    /// <summary>A run that has stalled divides its budget by this factor.</summary>
    private const double Remedy = 30;

    public double? Quadrature => ForQuadrature * Allowed / Amplification?.Quadrature;

    public double? Compression => ForCompression * Allowed / Amplification?.Compression;

    public double? PlaneWaves => ForPlaneWaves * Allowed / Amplification?.PlaneWaves;

    public double? Gmres => ForGmres * Allowed / Amplification?.Gmres;

    /// <summary>The budget for the next level, with no amplification set.</summary>
    public static InnerBudget For(SolverOptions options, LevelReport? before, bool stalled)
    {
        double allowed =
            Share * options.Target
            ?? Math.Min(MostWithoutTolerance, Share * before?.EstimatedError ?? double.PositiveInfinity);
        return new(Math.Max(allowed, Tolerances.Tightest) / (stalled ? Remedy : 1), Amplification: null);
    }

    /// <summary>
    /// Whether an inner error is within the budget, or small beside the discretisation error, as on a mesh that is
    /// still far too coarse.
    /// </summary>
    public bool Allows(double inner, double? discretisation) => inner <= Allowed || inner <= Share * discretisation;
}
