using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Nastran;

/// <summary>
/// A coordinate system, with its origin and axes in the basic one. Kind R is rectangular, C is cylindrical (r, theta,
/// z), and S is spherical (r, theta from z, phi). Angles are in degrees.
/// </summary>
internal sealed record Frame(char Kind, Point3 Origin, Point3 X, Point3 Y, Point3 Z)
{
    public Point3 PointToBasic(Point3 given)
    {
        var (theta, phi) = (double.SinCosPi(given.Y / 180), double.SinCosPi(given.Z / 180));
        Point3 local = Kind switch
        {
            'C' => new(given.X * theta.CosPi, given.X * theta.SinPi, given.Z),
            'S' => given.X * new Point3(theta.SinPi * phi.CosPi, theta.SinPi * phi.SinPi, theta.CosPi),
            _ => given,
        };
        return Origin + (local.X * X) + (local.Y * Y) + (local.Z * Z);
    }

    /// <summary>
    /// The components lie along the coordinate lines through a point. On the axis, the azimuth counts as 0.
    /// </summary>
    public Point3 VectorToBasic(Point3 given, Point3 point)
    {
        Point3 offset = point - Origin,
            across = offset - (offset.Dot(Z) * Z),
            outward = across.Length > 1e-9 * offset.Length ? across.Unit() : X,
            around = Z.Cross(outward),
            radial = offset.Length > 0 ? offset.Unit() : Z;
        var (first, second, third) = Kind switch
        {
            'C' => (outward, around, Z),
            'S' => (radial, around.Cross(radial), around),
            _ => (X, Y, Z),
        };
        return (given.X * first) + (given.Y * second) + (given.Z * third);
    }
}
