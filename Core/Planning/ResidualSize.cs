using AbemCluster.Estimation;
using AbemCluster.Levels;
using AbemCluster.Problems;

namespace AbemCluster.Planning;

/// <summary>
/// Predicts the typical size e of the residual on a mesh. A residual of size e on each element adds about e^2 times the
/// sum of h^(d - 2) to eta^2. This class solves that for e, given the eta expected, and errs on the small side.
/// </summary>
internal static class ResidualSize
{
    /// <summary>Predicts e from the last level solved, assuming the best rate: eta^2 falls like h^(2 p + 3).</summary>
    public static double After(SpooledLevel last, SpooledMesh mesh) =>
        Explaining(
            last.EtaSquared
                * Math.Pow(
                    (double)last.Mesh.ElementCount / mesh.ElementCount,
                    ((2.0 * last.Problem.Degree) + 3) / (last.Problem.Mesh.Dimension - 1)
                )
                / last.Problem.Excitations.Count,
            mesh
        );

    /// <summary>
    /// Guesses e before any level is solved, from fits to a sphere and to the L-shape's edges, whichever gives more.
    /// </summary>
    public static double Guess(SpooledMesh level)
    {
        var problem = level.Problem;
        var (mesh, k) = (problem.Mesh, problem.Wavenumber * (problem.RefractiveIndices()?.Average() ?? 1));
        double squaredCurvature =
            16 / Math.Min(mesh.Dimension == 3 ? mesh.Area : double.MaxValue, mesh.Diameter * mesh.Diameter);
        double squaredPhase =
            Math.Pow(mesh.Area / level.ElementCount, 2.0 / (mesh.Dimension - 1)) * ((k * k) + squaredCurvature);
        double smooth = 0.1 * squaredPhase * Math.Pow(squaredPhase / 64, problem.Degree / 2.0);
        if (!problem.IsLowestOrder)
        {
            return smooth;
        }

        // A long wave hardly notices a hard body.
        double strength = problem.Condition == BoundaryCondition.Soft ? 1 : Math.Min(1, k * k * mesh.Area / 16);
        return Math.Max(smooth, Explaining(0.05 * strength * level.Census.EdgeSingularities, level));
    }

    private static double Explaining(double etaSquared, SpooledMesh mesh) =>
        Math.Sqrt(etaSquared / (mesh.Problem.Mesh.Dimension == 2 ? mesh.ElementCount : mesh.Census.SumOfSizes));
}
