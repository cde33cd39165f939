using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Fields;

/// <summary>
/// Finds the points that are in no fluid: inside a solid body, outside the room, or behind the ground.
/// </summary>
internal static class PointsOutsideMedium
{
    /// <summary>For each point, whether it is such a one. A point on the surface counts as in its fluid.</summary>
    public static bool[] Of(ScatteringProblem problem, Point3[] points) =>
        points is []
            ? []
            : Array.ConvertAll(problem.Regions.At(points, SurfaceLift.Reach(problem.Mesh)), region =>
                region == Regions.Solid
            );
}
