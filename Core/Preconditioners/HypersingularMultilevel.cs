using AbemCluster.Spaces;

namespace AbemCluster.Preconditioners;

/// <summary>
/// For W, which on a flat surface is half the square root of -Laplace - k^2: the hat functions of all levels. Near a
/// wavelength their weights turn towards i, as the inverse does on waves that radiate.
/// </summary>
internal sealed class HypersingularMultilevel(Space space, double wavenumber) : Multilevel(space, wavenumber)
{
    /// <summary>The weight of a basis function, which has about unit energy.</summary>
    private const double FinestWeight = 1.5;

    protected override bool Continuous => true;

    protected override Level Finest()
    {
        var graph = SurfaceGraph.OfVertices(Space.Mesh);
        for (int unknown = 0; unknown < Space.Count; unknown++)
        {
            Sum.Weigh(unknown, FinestWeight);
        }

        return new(graph, [.. graph.Nodes.Select((node, vertex) => MeanOver(Space.UnknownOf(vertex), node))]);
    }

    protected override void Weigh(Level level, double[] parts)
    {
        for (int node = 0; node < parts.Length; node++)
        {
            if (level.Functions[node] != NoFunction)
            {
                var (area, size) = (level.Graph.Nodes[node].Area, level.Graph.Nodes[node].Size);
                Sum.Weigh(level.Functions[node], parts[node] * area * new Complex(1, Wavenumber * size));
            }
        }
    }

    protected override void WeighRoot(int function, GraphNode root, double rest) =>
        Sum.Weigh(function, rest * root.Area);
}
