using AbemCluster.Geometry;

namespace AbemCluster.Adaptivity;

/// <summary>The way from a level to the next mesh.</summary>
/// <param name="Marked">How many of the level's elements were marked in the first round.</param>
/// <param name="From">
/// The level's mesh, or with goal-oriented marking the one that it is the uniform refinement of.
/// </param>
/// <param name="Steps">The refinements from there.</param>
/// <param name="Compare">Whether the last is a uniform one, across which the error is to be estimated.</param>
internal sealed record RefinementPlan(int Marked, Mesh From, List<Refinement> Steps, bool Compare = false)
{
    public static RefinementPlan Uniform(Mesh mesh, bool compare = true) =>
        new(mesh.ElementCount, mesh, [Bisection.RefineUniformly(mesh)], compare);
}
