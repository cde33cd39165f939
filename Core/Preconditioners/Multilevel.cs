using System.Runtime.InteropServices;
using AbemCluster.Spaces;

namespace AbemCluster.Preconditioners;

/// <summary>
/// Builds a local multilevel additive Schwarz preconditioner. The inverse square root of the surface's Laplacian is an
/// integral, over scales s, of smoothing at that scale; the factor exp(-ks) fades out scales past a wavelength. Each
/// node takes the part of the integral between its own size and its parent's, so one that levels leave unchanged counts
/// once. The constants were found by measurement, and a factor of 2 in any of them changes little. The levels hold
/// functions of lowest order; what lies above that is left to orthonormal polynomials on each element.
/// </summary>
internal abstract class Multilevel(Space space, double wavenumber)
{
    protected const int NoFunction = Space.NoUnknown;

    private readonly List<SparseEntry> terms = [];

    protected AdditiveSchwarz Sum { get; } = new(space.Count);

    protected Space Space => space;

    protected double Wavenumber => wavenumber;

    protected abstract bool Continuous { get; }

    /// <param name="hierarchy">
    /// The prolongations of lowest order that led to the mesh, oldest first. Below the first of them, nodes are
    /// aggregated.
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

        foreach (var (index, _) in level.Graph.Nodes.Index().Where(node => !node.Item.OnRim))
        {
            WeighRoot(level, index);
        }

        return Sum;
    }

    /// <summary>The mesh's own level, with the weights for all scales below it.</summary>
    protected abstract Level Finest();

    /// <summary>Adds a level's terms, given the size of each node's parent.</summary>
    protected abstract void Weigh(Level level, double[] parentSizes);

    /// <summary>Adds the term of a whole body.</summary>
    protected abstract void WeighRoot(Level level, int node);

    /// <summary>Is told of each step to a coarser level, after the finer one was weighed.</summary>
    protected virtual void Merge(SurfaceGraph fine, SurfaceGraph coarse, SparseRows children) { }

    /// <summary>Each node's part of the integral over scales.</summary>
    protected double[] Parts(Level level, double[] parentSizes) =>
        [.. level.Graph.Nodes.Zip(parentSizes, (node, size) => size > node.Size ? Integral(node.Size, size) : 0)];

    /// <summary>The part of it past a whole body.</summary>
    protected double Rest(GraphNode root) => wavenumber == 0 ? root.Size : Integral(root.Size, double.PositiveInfinity);

    /// <summary>The function with the given nodal values; those on a rim are left out.</summary>
    protected int Function(IEnumerable<(int Node, double Value)> nodal)
    {
        terms.Clear();
        foreach (var (node, value) in nodal)
        {
            if (space.UnknownOf(node) is var unknown and not Space.NoUnknown)
            {
                terms.Add(new(unknown, value / space.Scales[unknown]));
            }
        }

        return Sum.Combine(CollectionsMarshal.AsSpan(terms));
    }

    /// <summary>
    /// Weighs each element's orthonormal polynomials from some degree on. One of degree j oscillates like a wave of
    /// number xi = pi (j + 1/2) / h. A node that elements share gets the mean of their values.
    /// </summary>
    /// <param name="lowestDegree">The first degree.</param>
    /// <param name="weight">
    /// From an element and the root of xi^2 - k^2, a little damped, to the inverse of the operator.
    /// </param>
    protected void WeighModes(int lowestDegree, Func<int, Complex, Complex> weight)
    {
        var mesh = space.Mesh;
        var sharing = new int[space.NodeCount];
        for (int place = 0; place < mesh.ElementCount * space.Shape.Count; place++)
        {
            sharing[space.Node(place / space.Shape.Count, place % space.Shape.Count)]++;
        }

        var damped = new Complex(wavenumber, 0.4 * Math.Abs(wavenumber));
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            foreach (var (degree, values) in space.Table.Modes.Where(mode => mode.Degree >= lowestDegree))
            {
                int function = Function(
                    values.Select((value, i) => (space.Node(element, i), value / sharing[space.Node(element, i)]))
                );
                double xi = Math.PI * (degree + 0.5) / mesh.Size(element);
                Sum.Weigh(function, weight(element, Complex.Sqrt((xi * xi) - (damped * damped))) / mesh.Areas[element]);
            }
        }
    }

    private Level Descend(Level fine, SparseRows parents)
    {
        var children = parents.Transposed();
        var (nodes, coarse) = (fine.Graph.Nodes, fine.Graph.Coarsened(parents, children));
        var sizes = new double[nodes.Length];
        for (int node = 0; node < nodes.Length; node++)
        {
            foreach (var (parent, share) in parents[node])
            {
                sizes[node] += share * coarse.Nodes[parent].Size;
            }
        }

        Weigh(fine, sizes);
        Merge(fine.Graph, coarse, children);
        var functions = new int[coarse.Nodes.Length];
        terms.Clear();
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

    /// <summary>Of exp(-|k| s). Where the difference would cancel, the midpoint rule is exact enough.</summary>
    private double Integral(double from, double to)
    {
        double k = Math.Abs(wavenumber);
        return k * (to - from) < 0.1
            ? (to - from) * Math.Exp(-k * (from + to) / 2)
            : (Math.Exp(-k * from) - Math.Exp(-k * to)) / k;
    }

    /// <summary>A graph, and the number of each node's function, whose integral is 1.</summary>
    protected sealed record Level(SurfaceGraph Graph, int[] Functions);
}
