using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Adaptivity;

/// <summary>
/// Whether a mesh resolves the wave and the body. Levels that do not can agree with each other, and all be wrong.
/// </summary>
internal static class Resolution
{
    /// <summary>At lowest order. Each degree adds as much.</summary>
    private const double LongestEdgeInWavelengths = 0.4;

    public static double LongestEdge(ScatteringProblem problem) =>
        Math.Min(LongestEdgeInWavelengths * (problem.Degree + 1) * problem.Wavelength, problem.Mesh.Diameter / 2);

    /// <summary>The elements of a mesh that are too long for a problem's wave.</summary>
    public static int[] TooLong(ScatteringProblem problem, Mesh mesh)
    {
        double longest = LongestEdge(problem);
        return
        [
            .. Enumerable.Range(0, mesh.ElementCount).Where(element => mesh.Elements[element].LongestEdge > longest),
        ];
    }

    /// <summary>Even equilateral triangles cannot do it with fewer.</summary>
    public static double FewestElements(ScatteringProblem problem) =>
        Math.Ceiling(
            problem.Mesh.Area
                / (
                    problem.Mesh.Dimension == 2
                        ? LongestEdge(problem)
                        : Math.Sqrt(3) / 4 * Math.Pow(LongestEdge(problem), 2)
                )
        );
}
