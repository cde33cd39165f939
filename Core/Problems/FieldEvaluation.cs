using AbemCluster.Geometry;
using AbemCluster.Hardware;

namespace AbemCluster.Problems;

/// <summary>A request for field values. It is complete in itself, so any patch can serve it, at any time.</summary>
/// <param name="Problem">The problem, on the mesh of the densities.</param>
/// <param name="Densities">Nodal values, for each excitation wanted.</param>
/// <param name="Kind">What the targets are.</param>
/// <param name="Targets">Unit directions, or points.</param>
internal sealed record FieldEvaluation(
    ScatteringProblem Problem,
    Complex[][] Densities,
    FieldKind Kind,
    Point3[] Targets
)
{
    private const int Batch = 32;

    /// <summary>The values: all densities for the first target, then for the second, and so on.</summary>
    public async Task<Complex[]> RunAsync(CancellationToken cancellation)
    {
        var values = new Complex[Targets.Length * Densities.Length];
        if (values.Length == 0)
        {
            return values;
        }

        var evaluator = await WorkerPool
            .RunAsync(() => Formulation.For(Problem).CreateField(Kind, Densities))
            .ConfigureAwait(false);
        Point3[][] batches = [.. Targets.Chunk(Batch)];
        await WorkerPool
            .ForAsync(
                batches.Length,
                evaluator.CreateWorker,
                (batch, evaluate) =>
                    evaluate(batches[batch]).Cast<Complex>().ToArray().CopyTo(values, batch * Batch * Densities.Length),
                cancellation
            )
            .ConfigureAwait(false);
        return values;
    }
}
