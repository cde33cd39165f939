using AbemCluster.Problems;

namespace AbemCluster.Estimation;

/// <summary>
/// All that is kept of a level: the problem on its mesh, the solution for each excitation, and the indicators.
/// </summary>
internal sealed record SolvedLevel(ScatteringProblem Problem, Complex[][] Densities, double[] Indicators);
