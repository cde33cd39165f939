using AbemCluster.Geometry;
using AbemCluster.Integration;
using AbemCluster.Operators.Near;
using AbemCluster.Summation;

namespace AbemCluster.Operators;

/// <summary>
/// An operator that is applied once, to all its operands together. Its rows are the patch's own cells, and then the
/// functions of each.
/// </summary>
/// <param name="matrices">Its terms, with the same tests and the same basis.</param>
/// <param name="mesh">The patch's cells.</param>
/// <param name="accuracy">The accuracy of the sums.</param>
internal sealed class UnstoredOperator(IUnstoredMatrix[] matrices, PatchMesh mesh, Accuracy accuracy) : ILinearOperator
{
    /// <summary>The means of each trace against each shape function.</summary>
    public static ILinearOperator OnElements(LayerTerms[] layers, Shape shape, PatchMesh mesh, Accuracy accuracy) =>
        layers[0].HasOwnBoundary
            ? new BoundaryMeans(layers, shape, mesh, accuracy)
            : new UnstoredOperator(
                [.. layers.Select(terms => new ElementMeans(terms, shape, accuracy.Quadrature))],
                mesh,
                accuracy
            );

    public async Task<Complex[][]> ApplyAsync(Complex[][] operands, CancellationToken cancellation)
    {
        var values = Array.ConvertAll(operands, _ => new Complex[mesh.Own.Length * matrices[0].FunctionsPerTest]);
        foreach (var matrix in matrices.Where(matrix => matrix.Space.Count > 0))
        {
            await Summations
                .For(accuracy, matrix.Space)
                .AddAsync(new(matrix, mesh, operands, mesh.Own, values), cancellation);
        }

        return values;
    }
}
