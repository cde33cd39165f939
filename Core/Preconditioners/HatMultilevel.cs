using AbemCluster.Spaces;

namespace AbemCluster.Preconditioners;

/// <summary>A <see cref="Multilevel"/> sum for a continuous space, over the hat functions of all levels.</summary>
internal abstract class HatMultilevel(Space space, double wavenumber) : Multilevel(space, wavenumber)
{
    protected override bool Continuous => true;

    protected override Level Finest()
    {
        var (graph, hats) = (SurfaceGraph.OfVertices(Space), Hats());
        var level = new Level(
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
        WeighFinest(level);
        return level;
    }

    /// <summary>Adds the terms for all scales below the mesh's own level.</summary>
    protected abstract void WeighFinest(Level level);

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
                Vertex: Space.Mesh.Fans.OfCorners[(Space.Mesh.Dimension * element) + corner],
                Node: Space.Node(element, function.Index),
                Power: function.Item[corner]
            )
        )
            .Distinct()
            .ToLookup(entry => entry.Vertex, entry => (entry.Node, (double)entry.Power / Space.Shape.Degree));
        return vertex => hats[vertex];
    }
}
