using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.CommandLine;

/// <summary>What can be solved, but may not be what the user meant or may not be accurate.</summary>
internal static class Doubts
{
    /// <summary>With longer edges, lowest-order elements do not follow the wave.</summary>
    private const double LongestEdgeInWavelengths = 0.5;

    /// <summary>Length over height.</summary>
    private const double ThinnestElement = 50;

    private const double LargestMagnifiedError = 1e-2;

    public static IEnumerable<string> Before(ScatteringProblem problem, SolverOptions options)
    {
        var mesh = problem.Mesh;
        if (!mesh.IsClosed)
        {
            yield return $"The surface is open, with a rim of {mesh.Edges.Rim.Count} edges, one at "
                + $"{mesh.Positions[mesh.Edges.RimVertices.First()]}. It is solved as a thin screen. "
                + "If it should be a closed body, mend the hole.";
        }

        if (Body.FindEnclosed(mesh) is { } enclosed)
        {
            yield return $"The surface at {enclosed} lies inside another, where no wave reaches it. "
                + "If the outer surface only bounds the air, remove it.";
        }

        Simplex[] slivers =
        [
            .. mesh.Elements.Where(t => Math.Pow(LongestEdge(t), 2) > ThinnestElement * 2 * t.AreaVector.Length),
        ];
        if (slivers.Length > 0)
        {
            yield return $"{slivers.Length} triangles are over {ThinnestElement} times as long as high, one at "
                + $"{slivers[0].Centroid}. They make the run slow and eta^2 erratic. Remesh if you can.";
        }

        if (RunLimits.FewestElements(problem) > options.MaxElements)
        {
            yield return $"The wave needs far more than {RunLimits.FewestElements(problem):N0} elements, but the "
                + $"limit is {options.MaxElements:N0}. Is the mesh in metres?";
        }

        double sensitivity = Formulation.For(problem).Sensitivity,
            loosest = Math.Max(options.QuadratureTolerance ?? Tolerances.Tightest, options.CompressionTolerance ?? 0);
        if (sensitivity > 1 && loosest * sensitivity > LargestMagnifiedError)
        {
            yield return $"A hard body this small or thin for the wave magnifies errors {sensitivity:N0} times, so "
                + $"with a tolerance of {loosest:0.#e0} the field may be far off.";
        }
    }

    public static IEnumerable<string> After(Solution solution)
    {
        double longest = solution.Mesh.Elements.Max(LongestEdge) / solution.Last.Problem.Wavelength;
        if (longest > LongestEdgeInWavelengths)
        {
            yield return $"The last mesh has an edge {longest:G2} wavelengths long, so the field may be far off. "
                + "Allow more elements.";
        }

        if (solution.LastReport.Unknowns == 0)
        {
            yield return "The last mesh has no vertex off its rim, so its field is zero. Allow more elements.";
        }
    }

    private static double LongestEdge(Simplex triangle) =>
        (triangle[(triangle.LongestSide + 1) % 3] - triangle[triangle.LongestSide]).Length;
}
