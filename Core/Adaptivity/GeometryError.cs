using AbemCluster.Estimation;
using AbemCluster.Geometry;
using AbemCluster.Geometry.Smoothing;
using AbemCluster.Hardware;
using AbemCluster.Levels;
using AbemCluster.Patches;
using AbemCluster.Problems;
using AbemCluster.Spooling;

namespace AbemCluster.Adaptivity;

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
        SolvedMesh solved,
        ProbedOutput output,
        LevelReport? before,
        CancellationToken cancellation
    )
    {
        var (problem, mesh, gaps) = (solved.Level.Problem, solved.Level.Problem.Mesh, solved.Level.Problem.Gaps);
        if (before is { GeometryError: { } known, EstimatedError: < Settled })
        {
            return known;
        }

        // Inside a soft curve at k = 0, the density holds a charge that is no trace of the field. The shape derivative
        // is that of walls and sheets which let nothing through.
        if (
            mesh.IsCurved
            || problem.ConditionsInUse.Any(condition => condition.Transmits)
            || problem is { Wave.IsLogarithmic: true, Side: Side.Interior, Condition: BoundaryCondition.Soft }
            || !await WorkerPool.RunAsync(() => gaps.Exist)
        )
        {
            return null;
        }

        // Of many excitations, only those with the weakest and the strongest field are tried.
        double[] sizes = output.Fine.Sizes;
        int[] bySize =
        [
            .. (0..sizes.Length)
                .Indices()
                .Where(excitation => Scatters(problem, excitation) && !output.Fine.IsNegligible(excitation))
                .OrderBy(excitation => sizes[excitation]),
        ];
        int[] tried = [.. bySize.Take(1).Union(bySize.TakeLast(1))];
        var level = solved.Level.Mesh;
        Point3[] nodes = Array.ConvertAll(ShapeDerivative.RuleFor(level.Base.Formulation.Tests), point => point.Node);
        var displacements = await DisplacementsAsync(level, nodes, cancellation);
        var answers = await solved.Patches.RunAsync(
            (part, _) =>
                new DisplaceRequest(
                    displacements[
                        (nodes.Length * level.RunOf(part).Start.Value)..(nodes.Length * level.RunOf(part).End.Value)
                    ],
                    tried,
                    output.Sum,
                    solved.Settings
                ),
            null,
            cancellation
        );
        double? change =
            answers[0].Figures is var norms && norms.Length == tried.Length
                ? norms.Zip(tried, (norm, excitation) => norm / sizes[excitation]).DefaultIfEmpty().Max()
                : null;
        return change + gaps.RimShare;
    }

    /// <summary>At some nodes of each element in turn. Only the coordinator has the facets.</summary>
    private static async Task<SpooledArray<Displacement>> DisplacementsAsync(
        SpooledMesh mesh,
        Point3[] nodes,
        CancellationToken cancellation
    )
    {
        var spool = new Spool();
        foreach (var run in mesh.Runs())
        {
            var own = new Displacement[run.Mesh.ElementCount * nodes.Length];
            await WorkerPool.ForBatchesAsync(
                run.Mesh.ElementCount,
                (element, _) => mesh.Problem.Gaps.On(run.Mesh, element, nodes).CopyTo(own, element * nodes.Length),
                cancellation
            );
            spool.Add(own);
        }

        return new(spool.Parcel);
    }

    /// <summary>The field of a source outside the medium is only cancelled, whatever the shape.</summary>
    private static bool Scatters(ScatteringProblem problem, int excitation) =>
        problem.Excitations[excitation] is var incident
        && (incident.DrivesSurface || problem.ComesFromMedium(incident));
}
