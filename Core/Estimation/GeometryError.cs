using AbemCluster.Adaptivity;
using AbemCluster.Hardware;
using AbemCluster.Problems;

namespace AbemCluster.Estimation;

/// <summary>The part of the field that is due to the facets of a mesh that stands for a smooth body.</summary>
internal static class GeometryError
{
    /// <summary>A level with a smaller estimated error gives a value that later levels keep.</summary>
    private const double Settled = 0.05;

    /// <summary>
    /// The relative L2 change in an output if the facets were rounded. Null if there is nothing to round. A screen's
    /// rim moves along the screen, which the <see cref="ShapeDerivative"/> misses, so its share of the area is added.
    /// </summary>
    public static async Task<double?> OfAsync(
        SolvedSystem solved,
        Output output,
        LevelReport? before,
        CancellationToken cancellation
    )
    {
        var (problem, mesh, gaps) = (solved.Level.Problem, solved.Level.Problem.Mesh, solved.Level.Problem.Gaps);
        if (before is { GeometryError: { } known, EstimatedError: < Settled })
        {
            return known;
        }

        // Inside a soft curve at k = 0, the density holds a charge that is no trace of the field.
        if (
            mesh.IsCurved
            || problem is { Wave.IsLogarithmic: true, Side: Side.Interior, Condition: BoundaryCondition.Soft }
            || !await WorkerPool.RunAsync(() => gaps.Exist)
        )
        {
            return null;
        }

        double? change = await ShapeDerivative.RelativeChangeAsync(
            solved,
            output,
            (element, nodes) => gaps.On(mesh, element, nodes),
            cancellation
        );
        return change + gaps.RimShare;
    }
}
