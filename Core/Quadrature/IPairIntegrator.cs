using AbemCluster.Geometry;

namespace AbemCluster.Quadrature;

/// <summary>
/// Integrates one pair that touches or is too close for a product rule. An instance serves one thread.
/// </summary>
internal interface IPairIntegrator
{
    PairMoments Integrate(in Simplex test, in Simplex trial);
}
