using AbemCluster.Integration;
using AbemCluster.Operators.Near;
using AbemCluster.Parallel;
using AbemCluster.Summation;

namespace AbemCluster.Operators;

/// <summary>
/// An operator that is applied once, to all its operands together. Its rows are a run of tests in spatial order, and
/// then the functions of each test.
/// </summary>
/// <param name="matrices">Its terms, with the same tests and the same basis.</param>
/// <param name="tests">This patch's run of tests.</param>
/// <param name="accuracy">The accuracy of the sums.</param>
internal sealed class UnstoredOperator(IUnstoredMatrix[] matrices, Range tests, Accuracy accuracy) : ILinearOperator
{
    /// <summary>The means of each trace against each shape function, on a run of elements.</summary>
    public static ILinearOperator OnElements(LayerTerms[] layers, Shape shape, Range elements, Accuracy accuracy) =>
        new UnstoredOperator(
            [.. layers.Select(terms => new ElementMeans(terms, shape, accuracy.Quadrature))],
            elements,
            accuracy
        );

    public async Task<Complex[][]> ApplyAsync(DistributedVector[] operands, CancellationToken cancellation)
    {
        var wholes = await DistributedVector.GatherAsync(operands, cancellation);
        var values = Array.ConvertAll(operands, _ => new Complex[tests.Length * matrices[0].FunctionsPerTest]);
        foreach (var matrix in matrices.Where(matrix => tests.Length > 0 && matrix.Space.Count > 0))
        {
            await Summations.For(accuracy, matrix.Space).AddAsync(new(matrix, wholes, tests, values), cancellation);
        }

        return values;
    }
}
