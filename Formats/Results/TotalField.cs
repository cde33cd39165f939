using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Results;

/// <summary>Adds an excitation's own field to the scattered one, which is what the solver evaluates.</summary>
internal static class TotalField
{
    public static Complex[] Near(ScatteringProblem problem, int excitation, Point3[] points, Complex[] scattered) =>
        [
            .. scattered.Zip(points, (value, point) =>
                value + problem.Excitations[excitation].Value(point, problem.Wavenumber)
            ),
        ];

    /// <summary>What leaves the scene. A source has a far field of its own, and a plane wave has none.</summary>
    public static Complex[] Far(ScatteringProblem problem, int excitation, Point3[] directions, Complex[] scattered)
    {
        var source = problem.Excitations[excitation] as PointSource;
        return [.. scattered.Zip(directions, (value, way) => value + (source?.FarField(way, problem.Wavenumber) ?? 0))];
    }
}
