using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Operators;
using AbemCluster.Spaces;

namespace AbemCluster.Equations;

/// <summary>
/// The weighted-residual indicators, summed over the excitations, with the oscillation of approximated data.
/// </summary>
internal static class ResidualEstimator
{
    private const int Batch = 256;

    /// <summary>eta(T)^2 for a run of elements in spatial order.</summary>
    /// <param name="formulation">The equation.</param>
    /// <param name="known">Its known data.</param>
    /// <param name="solutions">The solution for each excitation.</param>
    /// <param name="elements">The run.</param>
    /// <param name="layers">The means of the equation's <see cref="Formulation.ResidualLayers"/> on the run.</param>
    /// <param name="cancellation">Cancels the sums.</param>
    public static async Task<double[]> IndicatorsAsync(
        Formulation formulation,
        KnownData known,
        Complex[][] solutions,
        Range elements,
        ILinearOperator layers,
        CancellationToken cancellation
    )
    {
        var (mesh, tests, traces) = (formulation.Problem.Mesh, formulation.Tests, formulation.ResidualLayers[0].Traces);
        var parts = Array.ConvertAll(solutions, solution => formulation.SplitForResidual(solution, known));
        var densities = Array.ConvertAll(parts, part => formulation.Space.ToCoefficients(part.Density));
        var products = await layers.ApplyAsync(densities, cancellation);
        var indicators = new double[elements.Length];
        Range[] batches = [.. (0..elements.Length).Pieces(Batch)];
        await WorkerPool.ForAsync(
            batches.Length,
            (batch, _) => Array.ForEach(batches[batch].Indices(), i => indicators[i] = Indicator(i)),
            cancellation
        );
        return indicators;

        double Indicator(int place)
        {
            int element = mesh.ElementsInSpatialOrder[elements.Start.Value + place],
                count = tests.Count,
                applied = traces.Length * count;
            Span<Complex> means = stackalloc Complex[formulation.BothTraces],
                residual = stackalloc Complex[means.Length];
            var (weights, sum) = (formulation.WeightsOn(element), 0.0);
            double[,] projection = new ElementMasses(mesh, element, tests).Projection;
            for (int excitation = 0; excitation < solutions.Length; excitation++)
            {
                formulation.RightSideMeans(excitation, element, known, means);
                for (int function = 0, first = traces[0] == Trace.Value ? 0 : count; function < applied; function++)
                {
                    means[first + function] -= products[excitation][(place * applied) + function];
                }

                ShapeTable.Multiply(projection, means[..count], residual[..count]);
                ShapeTable.Multiply(projection, means[count..], residual[count..]);
                parts[excitation].SubtractRest(element, residual);
                sum +=
                    weights.MeanSquare(mesh, element, tests, residual) + formulation.Oscillation(excitation, element);
            }

            return mesh.Size(element) * mesh.Areas[element] * sum;
        }
    }
}
