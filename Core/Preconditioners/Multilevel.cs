using System.Runtime.InteropServices;
using AbemCluster.Spaces;

namespace AbemCluster.Preconditioners;

/// <summary>
/// Builds a local multilevel additive Schwarz preconditioner. The inverse square root of the surface's Laplacian is an
/// integral, over scales s, of smoothing at that scale; the factor exp(-ks) fades out scales past a wavelength. Each
/// node takes the part of the integral between its own size and its parent's, so one that levels leave unchanged counts
/// once. The constants were found by measurement, and a factor of 2 in any of them changes little.
/// </summary>
internal abstract class Multilevel(Space space, double wavenumber)
{
    protected const int NoFunction = Space.NoUnknown;

    protected AdditiveSchwarz Sum { get; } = new(space.Count);

    protected Space Space => space;

    protected double Wavenumber => wavenumber;

    protected abstract bool Continuous { get; }

    /// <param name="hierarchy">
    /// The prolongations that led to the space, oldest first. Below the first of them, nodes are aggregated.
    /// </param>
    public AdditiveSchwarz Build(IReadOnlyList<SparseRows> hierarchy)
    {
        var level = Finest();
        foreach (var parents in hierarchy.Reverse())
        {
            level = Descend(level, parents);
        }

        double size = level.Graph.Nodes.Min(node => node.Size);
        while (level.Graph.Neighbours.ColumnCount > 0)
        {
            size *= 2;
            level = Descend(level, Aggregation.Parents(level.Graph, size, Continuous));
        }

        foreach (var (index, root) in level.Graph.Nodes.Index().Where(node => !node.Item.OnRim))
        {
            WeighRoot(level.Functions[index], root, Integral(root.Size, double.PositiveInfinity));
        }

        return Sum;
    }

    /// <summary>The mesh's own level, with the weights for all scales below it.</summary>
    protected abstract Level Finest();

    /// <summary>Adds a level's terms, given each node's part of the integral over scales.</summary>
    protected abstract void Weigh(Level level, double[] parts);

    /// <summary>Adds the term of a whole body, given the rest of the integral.</summary>
    protected abstract void WeighRoot(int function, GraphNode root, double rest);

    /// <summary>The function of unit integral that belongs to a node of the mesh.</summary>
    protected int MeanOver(int unknown, GraphNode node) =>
        unknown == Space.NoUnknown
            ? NoFunction
            : Sum.Combine(new SparseEntry(unknown, 1 / (space.Scales[unknown] * node.Area)));

    private Level Descend(Level fine, SparseRows parents)
    {
        var children = parents.Transposed();
        var (nodes, coarse) = (fine.Graph.Nodes, fine.Graph.Coarsened(parents, children));
        var parts = new double[nodes.Length];
        for (int node = 0; node < nodes.Length; node++)
        {
            double size = 0;
            foreach (var (parent, share) in parents[node])
            {
                size += share * coarse.Nodes[parent].Size;
            }

            parts[node] = size > nodes[node].Size ? Integral(nodes[node].Size, size) : 0;
        }

        Weigh(fine, parts);
        var functions = new int[coarse.Nodes.Length];
        List<SparseEntry> terms = [];
        for (int node = 0; node < functions.Length; node++, terms.Clear())
        {
            foreach (var (child, share) in children[node])
            {
                if (fine.Functions[child] != NoFunction)
                {
                    terms.Add(new(fine.Functions[child], share * nodes[child].Area / coarse.Nodes[node].Area));
                }
            }

            functions[node] =
                coarse.Nodes[node].OnRim ? NoFunction
                : children[node].Length == 1 ? terms[0].Column
                : Sum.Combine(CollectionsMarshal.AsSpan(terms));
        }

        return new(coarse, functions);
    }

    /// <summary>Of exp(-ks). Where the difference would cancel, the midpoint rule is exact enough.</summary>
    private double Integral(double from, double to) =>
        wavenumber * (to - from) < 0.1
            ? (to - from) * Math.Exp(-wavenumber * (from + to) / 2)
            : (Math.Exp(-wavenumber * from) - Math.Exp(-wavenumber * to)) / wavenumber;

    /// <summary>A graph, and the number of each node's function, whose integral is 1.</summary>
    protected sealed record Level(SurfaceGraph Graph, int[] Functions);
}
