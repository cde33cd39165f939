using System.Runtime.InteropServices;
using AbemCluster.Geometry;
using AbemCluster.Operators.Near;
using AbemCluster.Spaces;
using AbemCluster.Summation;
using AbemCluster.Summation.Points;

namespace AbemCluster.Operators;

/// <summary>
/// The field of some layers at points, however near the surface. An operand holds the coefficients of each layer's
/// space in turn, and a patch's rows are its part of the points.
/// </summary>
/// <param name="layers">Each layer at all points, in spatial order.</param>
/// <param name="mesh">The patch's cells.</param>
/// <param name="accuracy">The accuracy of the sums.</param>
internal sealed class PointFieldOperator(PointValues[] layers, PatchMesh mesh, Accuracy accuracy) : ILinearOperator
{
    /// <summary>
    /// Whether each patch sums its own cells at all points, which needs no halo. It suits a few points.
    /// </summary>
    public bool BySources { get; init; }

    public async Task<Complex[][]> ApplyAsync(Complex[][] operands, CancellationToken cancellation)
    {
        var points = mesh.Patches.Part.Of(layers[0].Count);
        var values = Array.ConvertAll(operands, _ => new Complex[points.Length]);
        foreach (var (layer, place) in layers.Zip(Potential.Places(layers.Select(layer => layer.Space))))
        {
            var product = new UnstoredProduct(
                layer,
                mesh,
                Array.ConvertAll(operands, whole => whole[place]),
                points,
                values
            );
            if (place.Length > 0)
            {
                await (
                    BySources
                        ? AddBySourcesAsync(product, layer.Count)
                        : Summations.For(accuracy, layer.Space).AddAsync(product, cancellation)
                );
            }
        }

        return values;
    }

    private async Task AddBySourcesAsync(UnstoredProduct product, int points)
    {
        using var workers = new ThreadLocal<NearWorker>(product.Matrix.CreateWorker);
        Complex[] totals = await mesh.Partition.SumAsync(points * product.Operands.Length, (tile, sums) =>
        {
            var sources = new Sources(Selection.OnCells(product.Matrix.Space, mesh.Tiles[tile]), product.Operands);
            MemoryMarshal.CreateSpan(ref workers.Value!(0..points, sources)[0, 0, 0], sums.Length).CopyTo(sums);
        });
        foreach (var (operand, values) in product.Values.Index())
        {
            for (int place = 0; place < values.Length; place++)
            {
                values[place] += totals[((product.Tests.Start.Value + place) * product.Values.Length) + operand];
            }
        }
    }
}
