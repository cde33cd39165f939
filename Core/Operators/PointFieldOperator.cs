using AbemCluster.Operators.Near;
using AbemCluster.Parallel;
using AbemCluster.Summation;

namespace AbemCluster.Operators;

/// <summary>
/// The field of some layers at points, however near the surface. An operand holds the coefficients of each layer's
/// space in turn.
/// </summary>
/// <param name="layers">Each layer at all points.</param>
/// <param name="points">This patch's run of points, in spatial order.</param>
/// <param name="accuracy">The accuracy of the sums.</param>
internal sealed class PointFieldOperator(PointValues[] layers, Range points, Accuracy accuracy) : ILinearOperator
{
    public async Task<Complex[][]> ApplyAsync(DistributedVector[] operands, CancellationToken cancellation)
    {
        var wholes = await DistributedVector.GatherAsync(operands, cancellation);
        var values = Array.ConvertAll(operands, _ => new Complex[points.Length]);
        foreach (var (layer, place) in layers.Zip(Potential.Places(layers.Select(layer => layer.Space))))
        {
            if (place.Length > 0)
            {
                await Summations
                    .For(accuracy, layer.Space)
                    .AddAsync(
                        new(layer, Array.ConvertAll(wholes, whole => whole[place]), points, values),
                        cancellation
                    );
            }
        }

        return values;
    }
}
