namespace AbemCluster.Geometry;

/// <summary>What an <see cref="ElementMap"/> gives for one barycentric node.</summary>
/// <param name="Position">The point, less the origin that the map was given.</param>
/// <param name="Normal">The unit normal. Only elements have one, and not their edges or vertices.</param>
/// <param name="Jacobian">The area element over that of the flat simplex, so 1 where the map is flat.</param>
/// <param name="AlongAB">The derivative of the position from corner A towards B; B - A where the map is flat.</param>
/// <param name="AlongAC">The same towards C; zero on a segment.</param>
internal readonly record struct SurfacePoint(
    Point3 Position,
    Point3 Normal,
    double Jacobian,
    Point3 AlongAB,
    Point3 AlongAC
)
{
    /// <summary>Derives the normal and the Jacobian from the two tangents.</summary>
    public static SurfacePoint Of(in Simplex simplex, Point3 position, Point3 alongAB, Point3 alongAC)
    {
        Point3 area = simplex.Dimension == 2 ? 0.5 * alongAB.Cross(alongAC) : new(alongAB.Y, -alongAB.X, 0);
        double measure = simplex.Dimension == 2 ? area.Length : alongAB.Length;
        return new(position, area.Unit(), measure / simplex.Measure, alongAB, alongAC);
    }
}
