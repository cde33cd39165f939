using System.Runtime.InteropServices;
using AbemCluster.Geometry;
using AbemCluster.Quadrature;

namespace AbemCluster.Spaces;

/// <summary>
/// A discrete space on a mesh. Its functions are given by their values at nodes. The linear system uses unknowns
/// instead: free nodes in spatial order, whose basis functions are scaled to about unit energy. That scaling is the
/// diagonal preconditioner.
/// </summary>
internal abstract class Space
{
    public const int NoUnknown = -1;

    private readonly int[] nodeOf;
    private readonly int[] unknownOfNode;
    private readonly int[] nodeOfUnknown;

    /// <summary>The cells under all basis functions, one after another, and where those of each begin.</summary>
    private readonly int[] supports,
        supportStarts;

    /// <param name="mesh">The mesh.</param>
    /// <param name="shape">The shape functions on each element.</param>
    /// <param name="nodeOf">For each element and shape function, its node.</param>
    /// <param name="free">The nodes that carry an unknown, and their order in space.</param>
    /// <param name="energy">An estimate of the squared energy norm of one shape function of an element.</param>
    protected Space(
        Mesh mesh,
        Shape shape,
        int[] nodeOf,
        (int[] Nodes, SpatialOrder Order) free,
        Func<int, int, double> energy
    )
    {
        (Mesh, Shape, this.nodeOf, Order) = (mesh, shape, nodeOf, free.Order);
        nodeOfUnknown = Array.ConvertAll(Order.Items, index => free.Nodes[index]);
        unknownOfNode = [.. Enumerable.Repeat(NoUnknown, nodeOf.Max() + 1)];
        for (int unknown = 0; unknown < Count; unknown++)
        {
            unknownOfNode[nodeOfUnknown[unknown]] = unknown;
        }

        supportStarts = new int[Count + 1];
        foreach (int node in nodeOf.Where(node => unknownOfNode[node] != NoUnknown))
        {
            supportStarts[unknownOfNode[node]]++;
        }

        for (int unknown = 1; unknown <= Count; unknown++)
        {
            supportStarts[unknown] += supportStarts[unknown - 1];
        }

        // Each support is filled from its end, which leaves its start behind.
        supports = new int[supportStarts[Count]];
        var energies = new double[Count];
        for (int rank = mesh.ElementCount - 1; rank >= 0; rank--)
        {
            int element = mesh.ElementsInSpatialOrder[rank];
            for (int function = 0; function < shape.Count; function++)
            {
                if (Unknown(element, function) is var unknown and not NoUnknown)
                {
                    supports[--supportStarts[unknown]] = rank;
                    energies[unknown] += energy(element, function);
                }
            }
        }

        Scales = [.. energies.Select(sum => 1 / Math.Sqrt(sum))];
    }

    public Mesh Mesh { get; }

    public Shape Shape { get; }

    /// <summary>The cuts that ordered the unknowns.</summary>
    public SpatialOrder Order { get; }

    /// <summary>The number of unknowns.</summary>
    public int Count => nodeOfUnknown.Length;

    /// <summary>For each unknown, the value of its basis function at its node.</summary>
    public double[] Scales { get; }

    /// <summary>The size of matrix block that assembles fastest; a power of two.</summary>
    public abstract int BlockSize { get; }

    /// <summary>The most unknowns in a leaf of the cluster tree.</summary>
    public abstract int LeafSize { get; }

    public int Node(int element, int function) => nodeOf[(element * Shape.Count) + function];

    public int UnknownOf(int node) => unknownOfNode[node];

    public int Unknown(int element, int function) => UnknownOf(Node(element, function));

    /// <summary>The <see cref="Mesh.Cells"/> under some runs of basis functions, in increasing order.</summary>
    public int[] Support(params ReadOnlySpan<Range> unknowns)
    {
        List<int> cells = [];
        foreach (var run in unknowns)
        {
            cells.AddRange(supports.AsSpan(supportStarts[run.Start.Value]..supportStarts[run.End.Value]));
        }

        return Indexing.SortedSet(CollectionsMarshal.AsSpan(cells));
    }

    public Complex Value(Complex[] nodal, int element, Point3 barycentric)
    {
        Complex value = 0;
        for (int function = 0; function < Shape.Count; function++)
        {
            value += Shape.Value(function, barycentric) * nodal[Node(element, function)];
        }

        return value;
    }

    public Complex[] ToCoefficients(Complex[] nodal) =>
        [.. nodeOfUnknown.Select((node, unknown) => nodal[node] / Scales[unknown])];

    public Complex[] ToNodal(Complex[] coefficients) =>
        [.. unknownOfNode.Select(unknown => unknown == NoUnknown ? 0 : Scales[unknown] * coefficients[unknown])];

    /// <summary>From a function's nodal values to its nodal values on a refinement of this space's mesh.</summary>
    public abstract SparseRows Prolongation(Refinement refinement);

    /// <summary>The energy of the function 1 on an element under the kernel 1/r, up to a factor.</summary>
    protected static double SelfEnergy(Mesh mesh, int element) =>
        mesh.Areas[element] * mesh.Areas[element] / mesh.Elements[element].Radius;
}
