using AbemCluster.Hardware;
using AbemCluster.Operators;
using AbemCluster.Problems;
using AbemCluster.Spaces;

namespace AbemCluster.Equations;

/// <summary>
/// The layer of Green's formula that the data give. With F the approximation of f, and d = F where normals point into
/// the medium and -F elsewhere, the right-hand side is F / 2 - K d for the double layer, and F / 2 + K' d for the
/// single.
/// </summary>
internal sealed class KnownLayer
{
    private readonly LayerEquation formulation;
    private readonly Space space;
    private readonly DataRules squares;
    private readonly Complex[][] data;

    /// <param name="formulation">The equation.</param>
    /// <param name="space">The space of F.</param>
    /// <param name="approximate">Gives the coefficients of F on an element.</param>
    public KnownLayer(LayerEquation formulation, Space space, Action<IncidentField, int, Span<Complex>> approximate)
    {
        (this.formulation, this.space) = (formulation, space);
        var problem = formulation.Problem;
        squares = new(problem, formulation.Tests) { LeastDegree = 2 * formulation.Tests.Degree };
        data =
        [
            .. problem.Excitations.Select(incident =>
                space.Nodal((element, values) => approximate(incident, element, values))
            ),
        ];
        Potential = new(space, Array.ConvertAll(data, nodal => space.Nodal(
                    (element, values) =>
                    {
                        space.Read(nodal, element, values);
                        ComplexVectors.Scale(values, problem.ElementSides[element]);
                    }
                )));
    }

    public Potential Potential { get; }

    /// <summary>The means of the right-hand side, given those of K d or K' d.</summary>
    public void RightSideMeans(int excitation, int element, ReadOnlySpan<Complex> ofLayer, Span<Complex> means)
    {
        var tests = formulation.Tests;
        for (int i = 0; i < means.Length; i++)
        {
            means[i] = space.Layer == Layer.Double ? -ofLayer[i] : ofLayer[i];
        }

        Span<double> values = stackalloc double[tests.Count];
        foreach (var (node, weight) in ElementMasses.Rule(space.Mesh, element, 2 * tests.Degree))
        {
            Complex half = weight / 2 * space.Density(data[excitation]).Value(element, node);
            tests.Values(node, values);
            for (int i = 0; i < means.Length; i++)
            {
                means[i] += values[i] * half;
            }
        }
    }

    /// <summary>The mean over an element of what the estimator squares of f - F.</summary>
    public double Oscillation(int excitation, int element)
    {
        var incident = formulation.Problem.Excitations[excitation];
        var coefficients = new Complex[space.Shape.Count];
        space.Read(data[excitation], element, coefficients);
        return squares
            .On(element, incident)
            .Sum(point => point.Weight * formulation.Deviation(incident, element, point.Node, coefficients));
    }
}
