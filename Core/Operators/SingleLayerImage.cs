using AbemCluster.Quadrature;
using AbemCluster.Spaces;

namespace AbemCluster.Operators;

/// <summary>The means of V phi times each barycentric coordinate of each element.</summary>
internal sealed class SingleLayerImage(Space space, double wavenumber, double tolerance) : IOperatorImage
{
    public Space Space => space;

    public int FunctionsPerTest => 3;

    public FarOperator CreateFar() =>
        new(
            Functionals.OfMeans(space.Mesh, Layer.Single),
            Functionals.OfBasis(space, Layer.Single),
            wavenumber,
            tolerance
        );

    public ImageWorker CreateWorker()
    {
        var integrator = Integrators.OnSurface(new(wavenumber, tolerance, Shape.Affine, space.Shape), space.Mesh);
        return (tests, sources) => Means(integrator, tests, sources);
    }

    private Complex[,,] Means(IRowIntegrator integrator, Range tests, Sources sources)
    {
        var means = new Complex[tests.Length, sources.Values.Length, 3];
        sources.Sweep(integrator, space.Mesh.Cells.AsSpan(tests), (test, start, row) =>
        {
            for (int density = 0; density < sources.Values.Length; density++)
            {
                for (int corner = 0; corner < 3; corner++)
                {
                    means[test, density, corner] += sources.Values[density].Potential(row, corner, start);
                }
            }
        });
        return means;
    }
}
