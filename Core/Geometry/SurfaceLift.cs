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
    private readonly Func<int, bool> isOneSided;
    private readonly Func<int, int> side;
    private readonly double lift,
        reach;

    /// <param name="mesh">The surface.</param>
    /// <param name="side">For an element, 1 if its normal points into the medium and -1 if out of it.</param>
    /// <param name="isOneSided">For an element, whether the medium lies on one side of it only.</param>
    public SurfaceLift(Mesh mesh, Func<int, int> side, Func<int, bool> isOneSided)
    {
        (this.mesh, this.side, this.isOneSided, tree) = (mesh, side, isOneSided, Cluster.Tree(mesh, Lanes.Packet));
        lift = Height(mesh);
        reach = Math.Max(Reach(mesh), lift);
    }

    /// <summary>How far from the surface a point is put.</summary>
    public static double Height(Mesh mesh) => Math.Max(Lift * mesh.Diameter, Roundings * mesh.Positions[0].Length);

    /// <summary>
    /// How near to the elements a point counts as on the surface. That takes in the CAD surface which they stand for.
    /// </summary>
    public static double Reach(Mesh mesh) =>
        Math.Max(OnSurface * mesh.Diameter, 2 * (mesh.Map.Atlas?.Deviations ?? []).DefaultIfEmpty().Max());

    public Point3 Outside(Point3 point)
    {
        List<Cluster> leaves = [];
        tree.FindLeaves(point, reach, leaves);
        List<int> near =
        [
            .. from leaf in leaves
            from cell in leaf.Cells
            where mesh.Map.IsWithin(mesh.Cells[cell], point, reach)
            select mesh.ElementsInSpatialOrder[cell],
        ];
        return near.Count == 0 ? point : Outside(point, near);
    }

    private Point3 Outside(Point3 point, List<int> near)
    {
        var (nearest, foot, outward) = Foot.Of(mesh, point, near, side, lift / 2);
        bool outside = !isOneSided(nearest) || outward.Dot(point - foot) > 0;
        if (outside && (point - foot).Length > lift)
        {
            return point;
        }

        Point3 normal = mesh.Map.Tangent(mesh.Elements[nearest], foot).AreaVector.Unit();
        return foot + (lift * (outward.Length > 0 ? outward.Unit() : side(nearest) * normal));
    }
}
