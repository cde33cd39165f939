using AbemCluster.Geometry;
using AbemCluster.Kernels;
using AbemCluster.Quadrature;
using AbemCluster.Spaces;

namespace AbemCluster.Operators;

/// <summary>
/// A layer potential at points, however near the surface. On the surface it is the limit from outside.
/// </summary>
internal sealed class NearField(Space space, Complex[][] densities, Layer layer, double wavenumber) : IFieldEvaluator
{
    private const double Tolerance = 1e-7;

    private readonly Mesh mesh = space.Mesh;
    private readonly SurfaceLift lift = new(space.Mesh);
    private readonly Charges[] charges = [.. densities.Select(density => Charges.Of(space, density))];

    public Func<Point3[], Complex[,]> CreateWorker()
    {
        var settings = new IntegralSettings(wavenumber, Tolerance, Shape.Constant, space.Shape);
        var integrator =
            layer == Layer.Single ? Integrators.AtPoints<Green>(settings) : Integrators.AtPoints<GreenSlope>(settings);
        return points => Evaluate(integrator, points);
    }

    private Complex[,] Evaluate(IRowIntegrator integrator, Point3[] points)
    {
        var field = new Complex[points.Length, charges.Length];
        var heights = new double[Sweep.Chunk];
        Simplex[] tests = [.. points.Select(point => Simplex.Point(lift.Outside(point)))];
        Sweep.Over(mesh, integrator, tests, (test, start, row) =>
        {
            if (layer == Layer.Double)
            {
                // n.(x - y) is the same all over a flat element.
                for (int i = 0; i < Math.Min(row.Length, mesh.ElementCount - start); i++)
                {
                    int element = mesh.ElementsInSpatialOrder[start + i];
                    heights[i] = mesh.Normals[element].Dot(tests[test].A - mesh.Elements[element].A);
                }

                row.Multiply(heights);
            }

            for (int density = 0; density < charges.Length; density++)
            {
                field[test, density] += charges[density].Potential(row, 0, start);
            }
        });
        return field;
    }
}
