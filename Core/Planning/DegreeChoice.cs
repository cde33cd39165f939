using AbemCluster.Adaptivity;
using AbemCluster.Problems;

namespace AbemCluster.Planning;

/// <summary>Chooses the degree that is expected to reach a tolerance soonest.</summary>
internal static class DegreeChoice
{
    /// <summary>The time of an element at each degree, relative to degree 0.</summary>
    private static readonly double[] Costs = [1, 6, 14, 36, 40];

    /// <summary>The problem with its equation and its degree chosen. It must be on its first mesh.</summary>
    public static ScatteringProblem Settle(ScatteringProblem problem, SolverOptions options) =>
        problem.AutoDegree && options.Target is { } tolerance
            ? Enumerable
                .Range(0, ProblemChecks.HighestDegree(problem.Mesh.Dimension) + 1)
                .Select(problem.Settled().OfDegree)
                .MinBy(candidate => Tune.Get("P", -1) == candidate.Degree ? 0 : Cost(candidate, options, tolerance))!
            : problem.Settled();

    private static double Cost(ScatteringProblem problem, SolverOptions options, double tolerance)
    {
        double ofWave = problem.Mesh.Area / (0.433 * Math.Pow(FirstMesh.Size(problem, tolerance), problem.Mesh.Dimension - 1)),
            ofBody = 30 * Math.Pow(1e-2 / tolerance, 2.0 / ((2 * problem.Degree) + 3));
        return Costs[problem.Degree] * Math.Max(options.FirstElements(problem), ofWave + ofBody);
    }
}
