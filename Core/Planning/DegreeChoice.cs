using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Planning;

/// <summary>Chooses the degree that is expected to reach a tolerance soonest.</summary>
internal static class DegreeChoice
{
    /// <summary>For each degree, the measured time of a triangle in the combined formulation.</summary>
    private static readonly double[] IfFlat = [1, 4, 10, 20],
        IfCurved = [2.5, 5.5, 12, 22];

    /// <summary>
    /// On a large body a higher degree may cost this many times more. It costs little there, and spares levels where
    /// errors in phase add up, as in a duct.
    /// </summary>
    private const double MostPremium = 1.7;

    /// <summary>The problem with its equation and its degree chosen. A run chooses once, on its first mesh.</summary>
    public static ScatteringProblem Settle(ScatteringProblem problem, SolverOptions options)
    {
        problem = problem.Settled();
        if (!problem.AutoDegree || problem.HasChosenDegree || options.Target is not { } tolerance)
        {
            return problem;
        }

        // The facets of the built-in sphere and circle spoil any higher degree.
        if (problem.Mesh.Surface != CurvedSurface.None)
        {
            return problem.OfDegree(0);
        }

        var need = new ElementNeed(problem, options);
        bool isLarge = LevelCost.MayTakeMultipole(problem, options);
        double[] times =
        [
            .. Enumerable
                .Range(0, ProblemChecks.HighestDegree(problem.Mesh.Dimension) + 1)
                .Select(problem.OfDegree)
                .Select(Time),
        ];
        return problem.OfDegree(
            isLarge ? Array.FindLastIndex(times, time => time <= MostPremium * times.Min()) : times.IndexOf(times.Min())
        );

        double Time(ScatteringProblem candidate) =>
            isLarge
                ? LevelCost.Of(candidate, options, need.For(candidate, tolerance)).CoreSeconds
                : ElementCost(candidate) * need.For(candidate, tolerance);
    }

    /// <summary>The time of an element, relative to a flat one of degree 0.</summary>
    private static double ElementCost(ScatteringProblem problem) =>
        problem.Mesh.Dimension == 2 ? Math.Pow(problem.Degree + 1, 0.7)
        : problem.Mesh.IsCurved ? IfCurved[problem.Degree]
        : IfFlat[problem.Degree];
}
