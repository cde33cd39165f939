using AbemCluster.Geometry;

namespace AbemCluster.Integration.General;

/// <summary>
/// Integrates a close pair in single precision unless one element is thin beside the pair's size. Distances across such
/// an element are small differences of positions.
/// </summary>
internal sealed class MixedPrecisionPairs(double tolerance, IPairIntegrator single, Lazy<IPairIntegrator> precise)
    : IPairIntegrator
{
    /// <summary>The error that single precision leaves in the moments, over the ratio of size to height.</summary>
    private const double Rounding = 1e-6;

    public ReadOnlySpan<Complex> Integrate(scoped in Simplex test, scoped in Simplex trial) =>
        Rounding * test.Span(trial) <= tolerance * Math.Min(test.Height, trial.Height)
            ? single.Integrate(test, trial)
            : precise.Value.Integrate(test, trial);
}
