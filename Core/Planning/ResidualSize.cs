using AbemCluster.Estimation;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Planning;

/// <summary>
/// Predicts the typical size e of the residual on a mesh. A residual of size e on each element adds about e^2 times the
/// sum of h^(d - 2) to eta^2. This class solves that for e, given the eta expected, and errs on the small side.
/// </summary>
internal static class ResidualSize
{
    /// <summary>An edge is sharp where the normal turns by more than 60 degrees.</summary>
    private const double SharpCosine = 0.5;

    /// <summary>Predicts e from the last level solved, assuming the best rate: eta^2 falls like h^(2 p + 3).</summary>
    public static double After(SolvedLevel last, Mesh mesh) =>
        Explaining(
            last.Indicators.Sum()
                * Math.Pow(
                    (double)last.Indicators.Length / mesh.ElementCount,
                    ((2.0 * last.Problem.Degree) + 3) / (mesh.Dimension - 1)
                )
                / last.Problem.Excitations.Count,
            mesh
        );

    /// <summary>
    /// Guesses e before any level is solved, from fits to a sphere and to the L-shape's edges, whichever gives more.
    /// </summary>
    public static double Guess(ScatteringProblem problem)
    {
        var (mesh, k) = (problem.Mesh, problem.Wavenumber * (problem.RefractiveIndices(problem.Mesh)?.Average() ?? 1));
        double squaredCurvature =
            16 / Math.Min(mesh.Dimension == 3 ? mesh.Area : double.MaxValue, mesh.Diameter * mesh.Diameter);
        double squaredPhase =
            Math.Pow(mesh.Area / mesh.ElementCount, 2.0 / (mesh.Dimension - 1)) * ((k * k) + squaredCurvature);
        double smooth = 0.1 * squaredPhase * Math.Pow(squaredPhase / 64, problem.Degree / 2.0);
        if (!problem.IsLowestOrder)
        {
            return smooth;
        }

        // A long wave hardly notices a hard body.
        double strength = problem.Condition == BoundaryCondition.Soft ? 1 : Math.Min(1, k * k * mesh.Area / 16);
        return Math.Max(smooth, Explaining(0.05 * strength * EdgeSingularities(mesh), mesh));
    }

    private static double Explaining(double etaSquared, Mesh mesh) =>
        Math.Sqrt(etaSquared / (mesh.Dimension == 2 ? mesh.ElementCount : mesh.Areas.Sum(Math.Sqrt)));

    /// <summary>
    /// The sum of length times (h / D)^(4/3) over rims and sharp convex edges, with D the diameter. A right-angled edge
    /// adds to eta^2 in that proportion, and a rim or a sharper edge adds more.
    /// </summary>
    private static double EdgeSingularities(Mesh mesh)
    {
        double sum = 0;
        for (int side = 0; side < 3 * mesh.ElementCount; side++)
        {
            int element = side / 3,
                opposite = mesh.Edges.Opposite(side);
            if (
                opposite == EdgeTable.NoSide
                    ? !mesh.Edges.OnMirrors.Contains(side)
                    : IsSharpAndConvex(mesh, element, opposite / 3)
            )
            {
                ref readonly var triangle = ref mesh.Elements[element];
                double length = (triangle[(side + 1) % 3] - triangle[side % 3]).Length;
                sum += length / 2 * Math.Pow(mesh.Size(element) / mesh.Diameter, 4.0 / 3);
            }
        }

        return sum;
    }

    private static bool IsSharpAndConvex(Mesh mesh, int element, int neighbour) =>
        mesh.Normals[element].Dot(mesh.Normals[neighbour]) < SharpCosine
        && mesh.Normals[element].Dot(mesh.Elements[neighbour].Centroid - mesh.Elements[element].Centroid) < 0;
}
