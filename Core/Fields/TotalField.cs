using AbemCluster.Geometry;
using AbemCluster.Levels;
using AbemCluster.Problems;

namespace AbemCluster.Fields;

/// <summary>
/// Adds an excitation's own field to the scattered one, which is what the solver evaluates. A wave from the medium
/// counts as incident everywhere. The field of a source in a fluid body counts only in that body.
/// </summary>
internal static class TotalField
{
    public static Complex[] Near(ScatteringProblem problem, int excitation, Point3[] points, Complex[] scattered)
    {
        var incident = problem.IlluminationBy(problem.Excitations[excitation]);
        int[]? regions = incident.Region == Regions.Medium ? null : RegionsOf(problem, points);
        return
        [
            .. scattered
                .Take(points.Length)
                .Select(
                    (value, point) =>
                        regions is null || regions[point] == incident.Region
                            ? value + incident.Value(points[point])
                            : value
                ),
        ];
    }

    /// <summary>What leaves the scene. A source has a far field of its own, and a plane wave has none.</summary>
    public static Complex[] Far(ScatteringProblem problem, int excitation, Point3[] directions, Complex[] scattered)
    {
        var incident = problem.IlluminationBy(problem.Excitations[excitation]);
        return
        [
            .. scattered.Zip(directions, (value, way) =>
                problem.Mesh.Mirrors.Ground.Admit(way) ? value + incident.FarField(way) : value
            ),
        ];
    }

    private static int[] RegionsOf(ScatteringProblem problem, Point3[] points) =>
        new FieldEvaluation(SpooledMesh.Of(problem), [], FieldKind.Near, points).Plan().Regions;
}
