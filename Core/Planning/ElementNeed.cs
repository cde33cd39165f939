using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Levels;
using AbemCluster.Problems;

namespace AbemCluster.Planning;

/// <summary>
/// Predicts the elements of the level that reaches a tolerance: those of the <see cref="FirstMesh"/>, and those that
/// grading towards the singular edges adds. The constants are fitted to the sphere, the cube and the screen.
/// </summary>
/// <param name="given">The problem on its first mesh.</param>
/// <param name="options">They may refine that mesh first.</param>
internal sealed class ElementNeed(ScatteringProblem given, SolverOptions options)
{
    /// <summary>The coarse triangles for 1% at degree 0, for a rim as long as the root of the area.</summary>
    private const double PerSoftRim = 70,
        PerHardRim = 250;

    /// <summary>Bisection gives this many times the elements that equilateral ones of the wanted size would.</summary>
    private const double BisectionWaste = 1.7;

    private readonly Mesh mesh = given.Mesh;

    private readonly double[] sizes = Array.ConvertAll(FirstMesh.Sizes(given), size =>
        Math.ScaleB(size, -options.InitialRefinements)
    );

    /// <summary>
    /// The singular edges as a length of rim, over the root of the area. On a curve, a number of ends.
    /// </summary>
    private readonly double rims =
        SingularEdges.Of(given).Sum(edge => edge.Strength * edge.Strength * Length(given.Mesh, edge.Side))
        / (given.Mesh.Dimension == 2 ? 1 : Math.Sqrt(given.Mesh.Area));

    public double For(ScatteringProblem problem, double tolerance)
    {
        double gain = SolverOptions.DefaultTolerance / tolerance,
            ofEdges = mesh.Dimension == 2
                ? 2 * rims * Math.Pow(30 * gain, 1.0 / (problem.Degree + 2))
                : (FirstMesh.AreSoft(problem.ConditionsInUse) ? PerSoftRim : PerHardRim)
                    * rims
                    * gain
                    / Math.Pow(problem.Degree + 1, 2),
            ofWave = OfWave(FirstMesh.Size(problem, tolerance)) * options.FirstElements(problem) / mesh.ElementCount;

        // Elements that the wave or the given mesh puts along an edge serve the edge too.
        return mesh.Sons * double.Hypot(ofWave, ofEdges);
    }

    private static double Length(Mesh mesh, int side) =>
        mesh.Dimension == 2
            ? 1
            : (mesh.Positions[mesh.AllCorners[side]] - mesh.Positions[mesh.AllCorners[mesh.Edges.End(side)]]).Length;

    /// <summary>The fewer of a regular division and of bisection.</summary>
    private double OfWave(double size)
    {
        int dimension = mesh.Dimension - 1;
        double parts = Math.Ceiling(
            Math.Max(FirstMesh.MeanSize(sizes, mesh.Areas), sizes.Max() / FirstMesh.Slack) / size
        );
        return Math.Min(
            sizes.Length * Math.Pow(parts, dimension),
            sizes.Sum(own => own > size ? BisectionWaste * Math.Pow(own / size, dimension) : 1)
        );
    }
}
