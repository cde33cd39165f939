using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Fields;

/// <summary>Finds the points that are not in the medium: inside a body, or outside the room.</summary>
internal static class PointsOutsideMedium
{
    /// <summary>For each point, whether it is outside the medium. A point on the surface counts as in it.</summary>
    public static bool[] Of(ScatteringProblem problem, Point3[] points)
    {
        var mesh = problem.Mesh;
        var (depths, onSurface) = (new int[points.Length], new bool[points.Length]);
        double reach = SurfaceLift.Reach(mesh);
        foreach (var body in mesh.Bodies.Where(body => body.IsClosed && points.Length > 0))
        {
            var (interior, bounds) = (new Interior(body, mesh), body.Bounds(mesh).Widened(reach));
            foreach (var (index, point) in points.Index().Where(point => bounds.Contains(point.Item)))
            {
                onSurface[index] |= interior.IsOnSurface(point, reach);
                depths[index] += interior.Winding(point);
            }
        }

        return [.. depths.Zip(onSurface, (depth, touches) => !touches && !problem.IsMedium(depth))];
    }
}
