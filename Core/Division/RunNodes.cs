using AbemCluster.Equations;
using AbemCluster.Integration;
using AbemCluster.Parallel;
using AbemCluster.Spaces;
using AbemCluster.Spooling;

namespace AbemCluster.Division;

/// <summary>
/// Where the nodes of an <see cref="ElementRun"/> lie in a solution on the whole mesh. It takes solutions between
/// slices of their nodal values and their values element by element. All patches call each task together.
/// </summary>
internal sealed class RunNodes
{
    private readonly ElementRun run;
    private readonly NodeTable table;

    /// <summary>For each node, its number in the whole mesh.</summary>
    private readonly List<int> numbers = [];

    /// <summary>The nodes of the whole mesh. Only a run that is that mesh counts the further ones on seams.</summary>
    private int count;

    public RunNodes(ElementRun run)
    {
        var formulation = Formulation.For(run.Problem);
        (this.run, table) = (run, formulation.Nodes);
        (Shapes, Extra) = (
            Array.ConvertAll(formulation.Densities, one => one.Shape),
            formulation.SolutionLength - table.Count
        );
        if (run.Mesh.ElementCount == run.Counts.Elements)
        {
            Number((0..table.Count).Indices(), table.Count, nodesOnEach: 1);
            return;
        }

        int[] elements = Array.ConvertAll(run.Elements, element => run.First + element),
            edges = new int[run.Mesh.Edges.Count];
        foreach (var (side, edge) in run.Edges.Index())
        {
            edges[run.Mesh.Edges.EdgeOf(side)] = edge;
        }

        foreach (var (layer, shape) in formulation.Densities)
        {
            int inner = shape.Count;
            if (layer == Layer.Double)
            {
                int perEdge = ContinuousSpace.NodesPerEdge(run.Mesh, shape);
                Number(run.Vertices, run.Counts.Vertices, nodesOnEach: 1);
                Number(edges, run.Counts.Edges, perEdge);
                inner -= run.Mesh.Dimension * (1 + perEdge);
            }

            Number(elements, run.Counts.Elements, inner);
        }
    }

    /// <summary>The shape functions of each layer.</summary>
    public Shape[] Shapes { get; }

    /// <summary>The number of values on an element.</summary>
    public int Width => table.Width;

    /// <summary>
    /// The number of values that follow the nodal ones, or those of the elements. Every patch has them.
    /// </summary>
    public int Extra { get; }

    /// <summary>The length of a solution on the whole mesh.</summary>
    public int SolutionLength => count + Extra;

    /// <summary>A whole solution's nodal values on the run's own mesh.</summary>
    public Complex[] Read(SpooledArray<Complex> solution) => solution.At(Places(solution.Count));

    public async Task<Complex[][]> FetchAsync(SpooledArray<Complex>[] slices)
    {
        var (scatter, values) = (slices is [] ? null : await ScatterAsync(), new Complex[slices.Length][]);
        for (int index = 0; index < values.Length; index++)
        {
            values[index] = table.OnCells(await scatter!.FetchAsync(slices[index].ToArray()), run.Elements);
        }

        return values;
    }

    /// <summary>The way back. A node gets the value that it has on its last element.</summary>
    public async Task<SpooledArray<Complex>[]> DepositAsync(Complex[][] values)
    {
        var (scatter, slices) = (values is [] ? null : await ScatterAsync(), new SpooledArray<Complex>[values.Length]);
        for (int index = 0; index < values.Length; index++)
        {
            slices[index] = await scatter!.DepositAsync(table.Nodal(values[index], run.Elements));
        }

        return slices;
    }

    private async Task<Scatter> ScatterAsync()
    {
        int length = (int)await run.Patches.MaxAsync(count) + Extra;
        return await Scatter.CreateAsync(run.Patches, run.Patches.Part.Of(length).Length, Places(length));
    }

    private int[] Places(int length) => [.. numbers, .. ((length - Extra)..length).Indices()];

    /// <summary>Adds the nodes of some vertices, edges or elements, given how many the whole mesh has.</summary>
    private void Number(int[] items, int all, int nodesOnEach)
    {
        foreach (int item in items)
        {
            for (int node = 0; node < nodesOnEach; node++)
            {
                numbers.Add(count + (item * nodesOnEach) + node);
            }
        }

        count = checked(count + (all * nodesOnEach));
    }
}
