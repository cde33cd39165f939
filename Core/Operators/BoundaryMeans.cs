using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Operators.Near;
using AbemCluster.Spaces;
using AbemCluster.Summation;

namespace AbemCluster.Operators;

/// <summary>
/// The <see cref="ElementMeans"/> of operators that are each summed on their own <see cref="BoundaryBasis"/>. Every
/// patch holds the whole mesh. A trace gets the weight that its element has in the layer which tests it.
/// </summary>
internal sealed class BoundaryMeans(LayerTerms[] fluids, Shape shape, PatchMesh mesh, Accuracy accuracy)
    : ILinearOperator
{
    private readonly int width = fluids[0].Traces.Length * shape.Count;

    public async Task<Complex[][]> ApplyAsync(Complex[][] operands, CancellationToken cancellation)
    {
        var values = Array.ConvertAll(operands, _ => new Complex[mesh.Own.Length * width]);
        int[] cells = Indexing.Inverse(mesh.Mesh.ElementsInSpatialOrder);
        foreach (var layers in fluids)
        {
            var (boundary, terms) = await WorkerPool.RunAsync(() => layers.OnBoundary(withTouching: false));
            var sums = await SumAsync(terms, Array.ConvertAll(operands, boundary.Copy), cancellation);
            int[] order = terms.Space.Mesh.ElementsInSpatialOrder;
            for (int row = 0; row < terms.Space.Mesh.Order.Leading; row++)
            {
                if (boundary.Elements.Origins[order[row]] is (var element, 0) && mesh.Owns(cells[element]))
                {
                    Add(layers, element, (sums, row), (values, cells[element] - mesh.Own.Start.Value));
                }
            }
        }

        return values;
    }

    /// <summary>For each operand, the means on all leading cells.</summary>
    private async Task<Complex[][]> SumAsync(LayerTerms terms, Complex[][] operands, CancellationToken cancellation)
    {
        var boundary = await PatchMesh.OfWholeAsync(terms.Space.Mesh, width, mesh.Patches);
        Range rows = mesh.Patches.Part.Of(boundary.Mesh.Order.Leading);
        var sums = Array.ConvertAll(operands, _ => new Complex[rows.Length * width]);
        if (terms.Space.Count > 0)
        {
            await Summations
                .For(accuracy, terms.Space)
                .AddAsync(
                    new(new ElementMeans(terms, shape, accuracy.Quadrature), boundary, operands, rows, sums),
                    cancellation
                );
        }

        for (int operand = 0; operand < sums.Length; operand++)
        {
            sums[operand] = await mesh.Patches.ConcatenateAsync(sums[operand]);
        }

        return sums;
    }

    private void Add(LayerTerms layers, int element, (Complex[][] Means, int Row) from, (Complex[][] Means, int Row) to)
    {
        var weights = layers.Weights?.Invoke(element) ?? LayerWeights.One;
        foreach (var (place, trace) in layers.Traces.Index())
        {
            foreach (var (terms, sums) in from.Means.Zip(to.Means))
            {
                ComplexVectors.AddMultiple(
                    sums.AsSpan((to.Row * width) + (place * shape.Count), shape.Count),
                    weights.Of(LayerTerms.LayerOf(trace)),
                    terms.AsSpan((from.Row * width) + (place * shape.Count), shape.Count)
                );
            }
        }
    }
}
