using System.Runtime.InteropServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;

namespace AbemCluster.Spaces;

/// <summary>
/// Polynomials of one degree on a mesh. A function's nodal values are the coefficients of its shape functions, and the
/// free nodes carry the unknowns. As a part of a <see cref="PairSpace"/>, it leaves some unknowns to the other part.
/// </summary>
internal abstract class Space : Basis
{
    public const int NoUnknown = -1,
        NoNode = -1;

    private readonly int[] nodeOf;
    private readonly int[] unknownOfNode;
    private readonly int[] nodeOfUnknown;

    /// <summary>The cells under all basis functions, one after another, and where those of each begin.</summary>
    private readonly int[] supports,
        supportStarts;

    /// <param name="mesh">The mesh.</param>
    /// <param name="shape">The shape functions on each element.</param>
    /// <param name="nodeOf">For each element and shape function, its node.</param>
    /// <param name="free">For each unknown its node or <see cref="NoNode"/>, and their order in space.</param>
    /// <param name="energy">An estimate of the squared energy norm of one shape function of an element.</param>
    protected Space(
        Mesh mesh,
        Shape shape,
        int[] nodeOf,
        (int[] Nodes, SpatialOrder Order) free,
        Func<int, int, double> energy
    )
        : base(mesh, free.Order)
    {
        (Shape, this.nodeOf) = (shape, nodeOf);
        nodeOfUnknown = Array.ConvertAll(Order.Items, index => free.Nodes[index]);
        unknownOfNode = [.. Enumerable.Repeat(NoUnknown, nodeOf.Max() + 1)];
        for (int unknown = 0; unknown < Count; unknown++)
        {
            if (nodeOfUnknown[unknown] != NoNode)
            {
                unknownOfNode[nodeOfUnknown[unknown]] = unknown;
            }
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

        Scales = [.. energies.Select(sum => sum == 0 ? 0 : 1 / Math.Sqrt(sum))];
    }

    public Shape Shape { get; }

    public ShapeTable Table => field ??= Shape.Table;

    public override int NodeCount => unknownOfNode.Length;

    public override Space[] Parts => [this];

    public abstract bool IsLowestOrder { get; }

    /// <summary>The subspace of constants or of hat functions.</summary>
    public abstract Space OfLowestOrder { get; }

    public int Node(int element, int function) => nodeOf[(element * Shape.Count) + function];

    public int UnknownOf(int node) => unknownOfNode[node];

    public int Unknown(int element, int function) => UnknownOf(Node(element, function));

    /// <summary>Whether an element has any unknown.</summary>
    public bool Covers(int element) =>
        Enumerable.Range(0, Shape.Count).Any(function => Unknown(element, function) != NoUnknown);

    public override int[] Support(params ReadOnlySpan<Range> unknowns)
    {
        List<int> cells = [];
        foreach (var run in unknowns)
        {
            cells.AddRange(supports.AsSpan(supportStarts[run.Start.Value]..supportStarts[run.End.Value]));
        }

        return Indexing.SortedSet(CollectionsMarshal.AsSpan(cells));
    }

    public LayerDensity Density(Complex[] nodal) => new(Mesh, Shape, Node, nodal);

    /// <summary>
    /// The integrals against the basis functions, given the means against each element's shape functions.
    /// </summary>
    public Complex[] Integrals(Action<int, Span<Complex>> meansOn)
    {
        var integrals = new Complex[Count];
        Span<Complex> means = stackalloc Complex[Shape.Count];
        for (int element = 0; element < Mesh.ElementCount; element++)
        {
            meansOn(element, means);
            for (int function = 0; function < means.Length; function++)
            {
                if (Unknown(element, function) is var unknown and not NoUnknown)
                {
                    integrals[unknown] += Mesh.Areas[element] * Scales[unknown] * means[function];
                }
            }
        }

        return integrals;
    }

    /// <summary>The integrals of the basis functions over some elements.</summary>
    public Complex[] Masses(Func<int, bool> counts) =>
        Integrals(
            (element, means) =>
            {
                ElementMasses? masses = counts(element) ? new(Mesh, element, Shape) : null;
                for (int function = 0; function < means.Length; function++)
                {
                    means[function] = masses?.Of(function) ?? 0;
                }
            }
        );

    /// <summary>The nodal values, given those on each element. Elements that share a node must agree on it.</summary>
    public Complex[] Nodal(Action<int, Span<Complex>> valuesOn)
    {
        var nodal = new Complex[NodeCount];
        Span<Complex> values = stackalloc Complex[Shape.Count];
        for (int element = 0; element < Mesh.ElementCount; element++)
        {
            valuesOn(element, values);
            for (int function = 0; function < values.Length; function++)
            {
                nodal[Node(element, function)] = values[function];
            }
        }

        return nodal;
    }

    public void Read(Complex[] nodal, int element, Span<Complex> values)
    {
        for (int function = 0; function < values.Length; function++)
        {
            values[function] = nodal[Node(element, function)];
        }
    }

    /// <summary>The layer whose density such functions are: W needs a continuous one.</summary>
    public abstract Layer Layer { get; }

    public override Complex[] ToCoefficients(Complex[] nodal)
    {
        var coefficients = new Complex[Count];
        for (int unknown = 0; unknown < Count; unknown++)
        {
            if (nodeOfUnknown[unknown] is var node and not NoNode)
            {
                coefficients[unknown] = nodal[node] / Scales[unknown];
            }
        }

        return coefficients;
    }

    public override Complex[] ToNodal(Complex[] coefficients)
    {
        var nodal = new Complex[NodeCount];
        for (int node = 0; node < nodal.Length; node++)
        {
            if (unknownOfNode[node] is var unknown and not NoUnknown)
            {
                nodal[node] = ComplexVectors.Times(Scales[unknown], coefficients[unknown]);
            }
        }

        return nodal;
    }

    public override SparseRows Prolongation(Refinement refinement)
    {
        int[] nodes = NodesOn(refinement.Mesh);
        var placeOf = new int[nodes.Max() + 1];
        for (int place = 0; place < nodes.Length; place++)
        {
            placeOf[nodes[place]] = place;
        }

        var prolongation = new SparseRows();

        Span<double> weights = stackalloc double[Shape.Count];
        List<SparseEntry> row = [];

        foreach (int place in placeOf)
        {
            var (element, function) = Math.DivRem(place, Shape.Count);
            SonValues.Weights(Mesh, refinement, Shape, element, function, weights);
            row.Clear();
            for (int coarse = 0; coarse < weights.Length; coarse++)
            {
                if (weights[coarse] != 0)
                {
                    row.Add(new(Node(refinement.Parents[element], coarse), weights[coarse]));
                }
            }

            row.Sort((a, b) => a.Column - b.Column);
            prolongation.Add(CollectionsMarshal.AsSpan(row));
        }

        return prolongation;
    }

    /// <summary>The energy of the function 1 on an element under the static kernel, up to a factor.</summary>
    protected static double SelfEnergy(Mesh mesh, int element) =>
        mesh.Areas[element] * mesh.Areas[element] / (mesh.Dimension == 3 ? mesh.Elements[element].Radius : 1);

    /// <summary>For each element and shape function of another mesh, its node.</summary>
    protected abstract int[] NodesOn(Mesh mesh);
}
