using AbemCluster.Spaces;

namespace AbemCluster.Preconditioners;

/// <summary>
/// For V, whose inverse on a flat surface is twice the square root of -Laplace - k^2. Each level has -Laplace as
/// differences of the means over neighbouring nodes, which are divergences of Raviart-Thomas functions. The means
/// themselves get weights that add up to -ik, the inverse on waves that radiate.
/// </summary>
internal sealed class SingleLayerMultilevel(Space space, double wavenumber) : Multilevel(space, wavenumber)
{
    /// <summary>The part of the integral below the mesh's own level, over an element's size.</summary>
    private const double FinestPart = 0.7;

    /// <summary>The static weight of a whole body, over its size in 3D.</summary>
    private const double Capacity = 4;

    protected override bool Continuous => false;

    protected override Level Finest()
    {
        var graph = SurfaceGraph.OfElements(Space);
        var level = new Level(
            graph,
            [
                .. graph.Nodes.Select(
                    (node, element) =>
                        node.OnRim
                            ? NoFunction
                            : Function(
                                Enumerable
                                    .Range(0, Space.Shape.Count)
                                    .Select(i => (Space.Node(element, i), 1 / node.Area))
                            )
                ),
            ]
        );
        double longest = Space.IsLowestOrder ? double.PositiveInfinity : 1 / Math.Abs(Wavenumber);
        WeighParts(level, [.. graph.Nodes.Select(node => Math.Min(longest, FinestPart * node.Size))]);
        if (!Space.IsLowestOrder)
        {
            WeighModes(1, (_, root) => root);
        }
        return level;
    }

    protected override void Weigh(Level level, double[] parentSizes) => WeighParts(level, Parts(level, parentSizes));

    private void WeighParts(Level level, double[] parts)
    {
        var (nodes, functions) = (level.Graph.Nodes, level.Functions);
        for (int node = 0; node < nodes.Length; node++)
        {
            if (nodes[node].OnRim)
            {
                continue;
            }

            Sum.Weigh(functions[node], Radiating(nodes[node], parts[node]));
            foreach (var (other, length) in level.Graph.Neighbours[node])
            {
                if (other > node && parts[node] + parts[other] != 0)
                {
                    Sum.WeighDifference(
                        functions[node],
                        functions[other],
                        length / (nodes[node].Size + nodes[other].Size) * (parts[node] + parts[other])
                    );
                }
            }
        }
    }

    protected override void WeighRoot(Level level, int node)
    {
        var root = level.Graph.Nodes[node];
        Sum.Weigh(
            level.Functions[node],
            (root.Dimension == 3 ? Capacity * root.Size : Capacity / 2) + Radiating(root, Rest(root))
        );
    }

    private Complex Radiating(GraphNode node, double part) =>
        new(0, -Wavenumber * Math.Abs(Wavenumber) * node.Area * part);
}
