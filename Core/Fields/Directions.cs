using AbemCluster.Geometry;
using AbemCluster.Problems;
using MathNet.Numerics.Integration;

namespace AbemCluster.Fields;

/// <summary>Unit vectors spread evenly over the sphere or the circle, for means and integrals of a far field.</summary>
internal static class Directions
{
    /// <summary>The highest order of the waves that a body and some points radiate, to a few digits.</summary>
    public static double Order(ScatteringProblem problem, params IEnumerable<Point3> others)
    {
        Point3 centre = problem.Mesh.BoundsWithImages.Centre;
        double radius = others.Append(problem.Mesh.Farthest(centre)).Max(point => (point - centre).Length),
            phase = Math.Abs(problem.Wavenumber) * radius;
        return phase + (2 * Math.Cbrt(phase)) + 3;
    }

    /// <summary>The azimuth runs from x towards y, and the elevation towards z.</summary>
    public static Point3 FromDegrees(double azimuth, double elevation)
    {
        var (around, up) = (double.SinCosPi(azimuth / 180), double.SinCosPi(elevation / 180));
        return new(up.CosPi * around.CosPi, up.CosPi * around.SinPi, up.SinPi);
    }

    /// <summary>
    /// The reverse, with the azimuth in [0, 360). Both are rounded, so that a whole degree reads as one.
    /// </summary>
    public static (double Azimuth, double Elevation) Degrees(Point3 way) =>
        (
            Math.Round(360 + double.RadiansToDegrees(Math.Atan2(way.Y + 0.0, way.X + 0.0)), 9) is var turned
            && turned >= 360
                ? Math.Round(turned - 360, 9)
                : turned,
            Math.Round(double.RadiansToDegrees(Math.Atan2(way.Z, double.Hypot(way.X, way.Y))), 9) + 0.0
        );

    /// <summary>
    /// Evenly spread unit vectors: at equal angles in the plane, and on a golden-angle spiral in space.
    /// </summary>
    public static Point3[] Even(int dimension, int count) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(n =>
                {
                    double z = dimension == 2 ? 0 : 1 - (((2.0 * n) + 1) / count),
                        radius = Math.Sqrt(1 - (z * z));
                    var (sine, cosine) = double.SinCosPi(dimension == 2 ? 2.0 * n / count : n * (3 - Math.Sqrt(5)));
                    return new Point3(radius * cosine, radius * sine, z);
                }),
        ];

    /// <summary>
    /// A quadrature rule over all directions, exact for the square of a far field of the given order.
    /// </summary>
    public static (Point3 Direction, double Weight)[] Rule(int dimension, int order, bool avoidsPlanes = false)
    {
        // An even number of rings, each turned by half a step, has no node in a plane of two axes.
        order |= avoidsPlanes ? 1 : 0;
        Point3[] around = avoidsPlanes
            ? [.. Even(2, (4 * order) + 4).Where((_, step) => step % 2 == 1)]
            : Even(2, (2 * order) + 2);
        var gauss = new GaussLegendreRule(-1, 1, dimension == 2 ? 2 : order + 1);
        (double Z, double Weight)[] rings = dimension == 2 ? [(0, 1)] : [.. gauss.Abscissas.Zip(gauss.Weights)];
        return
        [
            .. from ring in rings
            from way in around
            select (
                (Math.Sqrt(1 - (ring.Z * ring.Z)) * way) + new Point3(0, 0, ring.Z),
                ring.Weight * 2 * Math.PI / around.Length
            ),
        ];
    }
}
