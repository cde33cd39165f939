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

    /// <summary>
    /// A point this little behind the surface, relative to the body, is meant to be on it: files round that much.
    /// </summary>
    private const double OnSurface = 1e-6;

    /// <summary>How far outside such a point is put, relative to the body.</summary>
    private const double Lift = 1e-9;

    private readonly Mesh mesh = space.Mesh;
    private readonly double diameter = space.Mesh.Diameter;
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
        Simplex[] tests = [.. points.Select(point => Simplex.Point(OffSurface(point)))];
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

    private Point3 OffSurface(Point3 point)
    {
        double reach = OnSurface * diameter,
            least = reach;
        Point3 foot = point,
            outward = default;
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            ref readonly var triangle = ref mesh.Elements[element];
            if (
                (point - triangle.Centroid).Length <= triangle.Radius + reach
                && triangle.DistanceTo(point) is var distance
                && distance <= reach
            )
            {
                outward += mesh.Normals[element];
                (foot, least) = distance <= least ? (triangle.Nearest(point), distance) : (foot, least);
            }
        }

        // Behind a screen is outside too.
        double height = mesh.IsClosed ? outward.Dot(point - foot) : outward.Length * least;
        return outward == default || height > Lift * diameter * outward.Length
            ? point
            : foot + (Lift * diameter * outward.Unit());
    }
}
