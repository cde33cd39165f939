using AbemCluster.Quadrature;
using AbemCluster.Spaces;

namespace AbemCluster.Operators;

/// <summary>V phi.</summary>
internal sealed class SingleLayerImage(Space space, Complex[][] densities, double wavenumber, double tolerance)
    : IOperatorImage
{
    private readonly Charges[] charges = [.. densities.Select(density => Charges.Of(space, density))];

    public Func<int[], Complex[,,]> CreateWorker()
    {
        var integrator = Integrators.OnSurface(new(wavenumber, tolerance, Shape.Affine, space.Shape), space.Mesh);
        return elements => Means(integrator, elements);
    }

    private Complex[,,] Means(IRowIntegrator integrator, int[] elements)
    {
        var means = new Complex[elements.Length, charges.Length, 3];
        Sweep.Over(
            space.Mesh,
            integrator,
            [.. elements.Select(element => space.Mesh.Elements[element])],
            (test, start, row) =>
            {
                for (int density = 0; density < charges.Length; density++)
                {
                    for (int corner = 0; corner < 3; corner++)
                    {
                        means[test, density, corner] += charges[density].Potential(row, corner, start);
                    }
                }
            }
        );
        return means;
    }
}
