using AbemCluster.Quadrature;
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

    /// <summary>Up to this area, a body's constant has the energy of a static function.</summary>
    public double LargestStabilised { get; init; }

    protected override bool Continuous => true;

    protected override Level Finest()
    {
        var graph = SurfaceGraph.OfVertices(Space.Mesh);
        if (Space.Shape == Shape.Affine)
        {
            for (int unknown = 0; unknown < Space.Count; unknown++)
            {
                Sum.Weigh(unknown, FinestWeight);
            }
        }
        else
        {
            WeighModes(0, root => 2 / root);
        }

        var hats = Hats();
        return new(
            graph,
            [
                .. graph.Nodes.Select(
                    (node, vertex) =>
                        node.OnRim
                            ? NoFunction
                            : Function(hats(vertex).Select(entry => (entry.Node, entry.Value / node.Area)))
                ),
            ]
        );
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
        Sum.Weigh(function, (root.Area <= 1.001 * LargestStabilised ? root.Size : rest) * root.Area);

    /// <summary>The nodal values of each vertex's hat function: its corner's power over the degree.</summary>
    private Func<int, IEnumerable<(int Node, double Value)>> Hats()
    {
        if (Space.IsLowestOrder)
        {
            return vertex => [(vertex, 1)];
        }

        var hats = (
            from element in Enumerable.Range(0, Space.Mesh.ElementCount)
            from function in Space.Table.Powers.Index()
            from corner in Enumerable.Range(0, Space.Mesh.Dimension)
            where function.Item[corner] > 0
            select (
                Vertex: Space.Mesh.Corners(element)[corner],
                Node: Space.Node(element, function.Index),
                Power: function.Item[corner]
            )
        )
            .Distinct()
            .ToLookup(entry => entry.Vertex, entry => (entry.Node, (double)entry.Power / Space.Shape.Degree));
        return vertex => hats[vertex];
    }
}
