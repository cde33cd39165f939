using AbemCluster.Hardware;

namespace AbemCluster.Geometry;

/// <summary>
/// Moves points that lie on the surface just into the medium, where a field that jumps has the value meant.
/// </summary>
internal sealed class SurfaceLift
{
    /// <summary>
    /// A point this little behind the surface, relative to the body, is meant to be on it: files round that much.
    /// </summary>
    public const double OnSurface = 1e-6;

    /// <summary>
    /// How far outside it is put: relative to the body, and at least some roundings of the coordinates.
    /// </summary>
    private const double Lift = 1e-9,
        Roundings = 4e-15;

    private readonly Mesh mesh;
    private readonly Cluster tree;
    private readonly HashSet<int> onScreens;
    private readonly Func<int, int> side;
    private readonly double lift,
        reach;

    /// <param name="mesh">The surface.</param>
    /// <param name="side">For an element, 1 if its normal points into the medium and -1 if out of it.</param>
    public SurfaceLift(Mesh mesh, Func<int, int> side)
    {
        (this.mesh, this.side, tree) = (mesh, side, Cluster.Tree(mesh.Order, mesh.Cells, Lanes.Packet));
        onScreens = [.. mesh.Bodies.Where(body => !body.IsClosed).SelectMany(body => body.Elements)];
        lift = Math.Max(Lift * mesh.Diameter, Roundings * mesh.Positions[0].Length);
        reach = Math.Max(OnSurface * mesh.Diameter, lift);
    }

    public Point3 Outside(Point3 point)
    {
        List<Cluster> leaves = [];
        tree.FindLeaves(point, reach, leaves);
        List<int> near =
        [
            .. from leaf in leaves
            from cell in leaf.Cells
            where mesh.Cells[cell].DistanceTo(point) <= reach
            select mesh.ElementsInSpatialOrder[cell],
        ];
        return near.Count == 0 ? point : Outside(point, near);
    }

    private Point3 Outside(Point3 point, List<int> near)
    {
        int nearest = near.MinBy(element => mesh.Elements[element].DistanceTo(point));
        Point3 foot = mesh.Elements[nearest].Nearest(point);

        // Weighted by their angles, the normals around an edge or a vertex tell outside from inside however
        // it is meshed.
        Point3 outward = near.Aggregate(default(Point3), (sum, e) =>
            sum + (side(e) * AngleAt(mesh.Elements[e], foot) * mesh.Normals[e])
        );
        bool outside = onScreens.Contains(nearest) || outward.Dot(point - foot) > 0;
        return outside && (point - foot).Length > lift
            ? point
            : foot + (lift * (outward.Length > 0 ? outward.Unit() : side(nearest) * mesh.Normals[nearest]));
    }

    /// <summary>The angle that a triangle covers around a point of the surface. Segments at it count alike.</summary>
    private double AngleAt(Simplex triangle, Point3 foot)
    {
        double angle = triangle.DistanceTo(foot) <= lift / 2 ? 2 * Math.PI : 0;
        for (int corner = 0; corner < 3 && triangle.Dimension == 2; corner++)
        {
            Point3 at = triangle[corner],
                next = triangle[(corner + 1) % 3],
                last = triangle[(corner + 2) % 3];
            if ((at - foot).Length <= lift / 2)
            {
                return Math.Atan2(2 * triangle.AreaVector.Length, (next - at).Dot(last - at));
            }

            angle = Simplex.Segment(at, next).DistanceTo(foot) <= lift / 2 ? Math.PI : angle;
        }

        return angle;
    }
}
