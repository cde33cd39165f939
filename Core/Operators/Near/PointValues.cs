using AbemCluster.Geometry;
using AbemCluster.Integration;
using AbemCluster.Kernels;
using AbemCluster.Spaces;
using AbemCluster.Summation;
using AbemCluster.Summation.Points;

namespace AbemCluster.Operators.Near;

/// <summary>
/// A layer potential at points, taken in the given order, however near the surface. <see cref="SurfaceLift"/> must
/// have moved them off it.
/// </summary>
internal sealed class PointValues(Space space, Wave wave, Point3[] points, SpatialOrder order) : IUnstoredMatrix
{
    private readonly Layer layer = space.Layer;

    public double Tolerance { get; init; } = 1e-7;

    public int Count => points.Length;

    public Basis Space => space;

    public int FunctionsPerTest => 1;

    public FarOperator CreateFar() =>
        new(
            Functionals.OfValues(order, Simplices(0..points.Length)),
            Functionals.OfBasis(space, layer),
            wave,
            Tolerance
        );

    public NearWorker CreateWorker()
    {
        var integrator = CreateIntegrator();
        return (tests, sources) => sources[0].Means(integrator, Simplices(tests), FunctionsPerTest);
    }

    public PairTerm[] CreatePairTerms() => [new(CreateIntegrator(), 0, FunctionsPerTest)];

    private IRowIntegrator CreateIntegrator() =>
        Integrators.AtPoints(
            new(wave, Tolerance, Shape.Point, space.Shape)
            {
                Derivative = layer == Layer.Double ? NormalDerivative.AtTrial : NormalDerivative.None,
            },
            space.Mesh
        );

    private Simplex[] Simplices(Range run) => Array.ConvertAll(order.Items[run], point => Simplex.Point(points[point]));
}
