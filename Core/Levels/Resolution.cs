using AbemCluster.Division;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Levels;

/// <summary>
/// Whether a mesh resolves the wave and the body. Levels that do not can agree with each other, and all be wrong.
/// </summary>
internal static class Resolution
{
    /// <summary>The longest edge that resolves the wave at degree 0. Degree p allows p + 1 times as much.</summary>
    private const double LongestEdgeInWavelengths = 0.4;

    /// <summary>
    /// The factor by which triangles may be longer if they are only compared with their sons. Without it, the first
    /// level with an estimate would have several times the elements that a large body needs.
    /// </summary>
    private const double CoarseTriangles = 1.5;

    /// <summary>The width of the peak that a source puts on the surface, divided by the source's distance.</summary>
    private const double PeakWidth = 2;

    /// <summary>The elements that are too long for a problem's wave.</summary>
    public static int[] TooLong(ScatteringProblem problem)
    {
        var (mesh, indices) = (problem.Mesh, problem.RefractiveIndices());
        return Where(mesh, element =>
            mesh.Elements[element].LongestEdge > LongestEdge(problem, 1 / (indices?[element] ?? 1))
        );
    }

    /// <summary>
    /// The elements that keep a mesh from being compared with its uniform refinement: long ones, and ones with no
    /// neighbour. A hard sheet of one triangle would have no unknown in either mesh.
    /// </summary>
    public static async Task<int[]> TooCoarseToCompareAsync(ElementRun run)
    {
        var (problem, mesh, indices, borders) = (
            run.Problem,
            run.Mesh,
            run.Problem.RefractiveIndices(),
            await run.BordersAsync()
        );
        return Where(mesh, element =>
            mesh.Elements[element].LongestEdge > LongestToCompare(problem, indices?[element] ?? 1)
            || mesh.Edges.SidesOf(element)
                .All(side => mesh.Edges.Opposite(side) == EdgeTable.NoSide && !borders.Has(side))
        );
    }

    public static double LongestToCompare(ScatteringProblem problem, double refractiveIndex = 1) =>
        LongestEdge(problem, (problem.Mesh.Dimension == 3 ? CoarseTriangles : 1) / refractiveIndex);

    /// <summary>The elements that are longer than the peak which a nearby source puts on the surface.</summary>
    public static int[] TooLongForSources(ScatteringProblem problem)
    {
        var mesh = problem.Mesh;
        PointSource[] sources = [.. problem.Sources];
        return Where(mesh, element =>
            sources.Any(source =>
                mesh.Elements[element].LongestEdge
                > PeakWidth * mesh.Map.Distance(mesh.Elements[element], source.Position)
            )
        );
    }

    /// <summary>
    /// A lower bound for the number of elements that resolve the wave. It assumes equilateral triangles.
    /// </summary>
    public static double FewestElements(ScatteringProblem problem) =>
        ElementsOfSize(problem.Mesh, LongestEdge(problem));

    /// <summary>The number of equilateral elements that cover a surface.</summary>
    public static double ElementsOfSize(Mesh mesh, double side) =>
        Math.Ceiling(mesh.Area / (mesh.Dimension == 2 ? side : Math.Sqrt(3) / 4 * Math.Pow(side, 2)));

    /// <summary>The elements of a mesh that has so many unknowns per wavelength in each direction.</summary>
    public static double ElementsFor(ScatteringProblem problem, double perWavelength)
    {
        double perLength = perWavelength / problem.Wavelength / (problem.Degree + 1);
        return problem.Mesh.Area * (problem.Mesh.Dimension == 2 ? perLength : 2 * perLength * perLength);
    }

    private static double LongestEdge(ScatteringProblem problem, double slack = 1) =>
        Math.Min(
            slack * LongestEdgeInWavelengths * (problem.Degree + 1) * problem.Wavelength,
            problem.Mesh.Diameter / 2
        );

    private static int[] Where(Mesh mesh, Func<int, bool> holds) =>
        [.. Enumerable.Range(0, mesh.ElementCount).Where(holds)];
}
