using AbemCluster.Division;
using AbemCluster.Equations;
using AbemCluster.Hardware;
using AbemCluster.Operators;
using AbemCluster.Summation;
using AbemCluster.Summation.Multipole;

namespace AbemCluster.Planning;

/// <summary>Predicts the size of a level's matrix on all patches together.</summary>
internal static class MatrixSize
{
    public static async Task<double> PredictAsync(
        Formulation formulation,
        Accuracy accuracy,
        CancellationToken cancellation
    ) =>
        (
            accuracy.IsLocal && !formulation.Problem.IsIndivisible
                ? await FromTilesAsync(formulation, accuracy, cancellation)
                : null
        ) ?? await StoredOperator.PredictBytesAsync(formulation.Layers, accuracy, cancellation);

    /// <summary>
    /// It makes the space on a few tiles and their halos only. Null if plane waves do not apply there.
    /// </summary>
    private static async Task<double?> FromTilesAsync(
        Formulation formulation,
        Accuracy accuracy,
        CancellationToken cancellation
    )
    {
        var (problem, summation) = (formulation.Problem, new MultipoleSummation(accuracy, accuracy.Compression ?? 0));
        var samples = await WorkerPool.RunAsync(() =>
        {
            var divided = new DividedProblem(formulation);
            return divided.Around(MultipoleSummation.Sample(divided.Tiles), NearZone.Of(problem, accuracy)).ToArray();
        });
        double bytes = 0;
        foreach (var (around, tile) in samples)
        {
            var terms = await WorkerPool.RunAsync(() => Formulation.For(around).Layers[0]);
            if (
                terms.Space.Count == 0
                || await summation.PredictNearAsync(terms, [tile], cancellation) is not var (perCell, _)
            )
            {
                return null;
            }

            bytes += perCell * tile.Length;
        }

        return (bytes * problem.Mesh.ElementCount / samples.Sum(sample => sample.Tile.Length))
            + await summation.PredictFarAsync(problem.Mesh, problem.Wavenumber);
    }
}
