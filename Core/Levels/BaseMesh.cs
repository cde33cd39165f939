using AbemCluster.Division;
using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using AbemCluster.Spooling;

namespace AbemCluster.Levels;

/// <summary>
/// The problem on the mesh that a run's levels are refined from, which is mostly the user's. It has their surface, so
/// it answers all that concerns the bodies and not the elements: their sizes, their insides, and the conditions on
/// them.
/// </summary>
/// <param name="problem">It has its equation chosen.</param>
internal sealed class BaseMesh(ScatteringProblem problem)
{
    public ScatteringProblem Problem => problem;

    public Formulation Formulation => field ??= Formulation.For(problem);

    public ProblemOutline Outline => field ??= ProblemOutline.Of(Formulation.Problem);

    public MeshLists Lists => field ??= MeshLists.Of(problem.Mesh);

    public MeshCounts Counts =>
        new(
            problem.Mesh.Positions.Length,
            problem.Mesh.Edges.Count,
            problem.Mesh.ElementCount,
            problem.Mesh.LargestRadius
        );

    public SpooledArray<ElementTraits> Traits =>
        field ??= Array.ConvertAll((0..problem.Mesh.ElementCount).Indices(), element =>
            ElementTraits.Of(problem, element)
        );

    /// <summary>
    /// Whether each level becomes the base of the next: if every process needs the whole mesh anyway, or if refinement
    /// changes the surface.
    /// </summary>
    public bool FollowsLevels => problem.IsIndivisible || problem.Mesh.Surface != CurvedSurface.None;
}
