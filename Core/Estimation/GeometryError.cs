using AbemCluster.Hardware;

namespace AbemCluster.Estimation;

/// <summary>The part of the field that is due to the facets of a mesh that stands for a smooth body.</summary>
internal static class GeometryError
{
    /// <summary>
    /// The relative L2 change in an output if the facets were rounded. Null if there is nothing to round. A screen's
    /// rim moves along the screen, which the <see cref="ShapeDerivative"/> misses, so its share of the area is added.
    /// </summary>
    public static async Task<double?> OfAsync(SolvedSystem solved, Output output, CancellationToken cancellation)
    {
        var (mesh, gaps) = (solved.Level.Problem.Mesh, solved.Level.Problem.Gaps);
        if (mesh.IsCurved || !await WorkerPool.RunAsync(() => gaps.Exist).ConfigureAwait(false))
        {
            return null;
        }

        double? change = await ShapeDerivative
            .RelativeChangeAsync(solved, output, (element, nodes) => gaps.On(mesh, element, nodes), cancellation)
            .ConfigureAwait(false);
        return change + gaps.RimShare;
    }
}
