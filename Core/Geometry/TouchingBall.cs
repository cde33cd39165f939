namespace AbemCluster.Geometry;

/// <summary>A ball that touches a surface, and holds no part of it.</summary>
internal readonly record struct TouchingBall(Point3 Centre, double Radius)
{
    /// <summary>Halves a ball of a quarter of the mesh's diameter until it fits.</summary>
    /// <param name="mesh">The surface.</param>
    /// <param name="foot">Where the ball touches it.</param>
    /// <param name="normal">The unit vector from there to the centre.</param>
    /// <param name="near">Gives at least the elements that meet a box.</param>
    public static TouchingBall Of(Mesh mesh, Point3 foot, Point3 normal, Func<Box, List<int>> near)
    {
        for (double radius = mesh.Diameter / 4; ; radius /= 2)
        {
            Point3 centre = foot + (radius * normal);
            if (
                radius < SurfaceLift.OnSurface * mesh.Diameter
                || near(Box.Around(centre).Widened(radius))
                    .TrueForAll(element => !mesh.Map.IsWithin(mesh.Elements[element], centre, 0.9 * radius))
            )
            {
                return new(centre, radius);
            }
        }
    }
}
