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
    private readonly List<int>[] supports;

    /// <param name="mesh">The mesh.</param>
    /// <param name="shape">The shape functions on each element.</param>
    /// <param name="nodeOf">For each element and shape function, its node.</param>
    /// <param name="freeNodes">The nodes that carry an unknown, in spatial order.</param>
    /// <param name="energy">An estimate of the squared energy norm of one shape function of an element.</param>
    protected Space(Mesh mesh, Shape shape, int[] nodeOf, int[] freeNodes, Func<int, int, double> energy)
    {
        (Mesh, Shape, this.nodeOf, nodeOfUnknown) = (mesh, shape, nodeOf, freeNodes);
        unknownOfNode = [.. Enumerable.Repeat(NoUnknown, nodeOf.Max() + 1)];
        for (int unknown = 0; unknown < Count; unknown++)
        {
            unknownOfNode[freeNodes[unknown]] = unknown;
        }

        supports = [.. freeNodes.Select(_ => new List<int>())];
        var energies = new double[Count];
        for (int rank = 0; rank < mesh.ElementCount; rank++)
        {
            int element = mesh.ElementsInSpatialOrder[rank];
            for (int function = 0; function < shape.Count; function++)
            {
                if (Unknown(element, function) is var unknown and not NoUnknown)
                {
                    supports[unknown].Add(rank);
                    energies[unknown] += energy(element, function);
                }
            }
        }

        Scales = [.. energies.Select(sum => 1 / Math.Sqrt(sum))];
    }

    public Mesh Mesh { get; }

    public Shape Shape { get; }

    /// <summary>The number of unknowns.</summary>
    public int Count => nodeOfUnknown.Length;

    /// <summary>For each unknown, the value of its basis function at its node.</summary>
    public double[] Scales { get; }

    /// <summary>The size of matrix block that assembles fastest; a power of two.</summary>
    public abstract int BlockSize { get; }

    public int Node(int element, int function) => nodeOf[(element * Shape.Count) + function];

    public int Unknown(int element, int function) => unknownOfNode[Node(element, function)];

    /// <summary>
    /// The elements under a basis function, as positions in <see cref="Mesh.ElementsInSpatialOrder"/>.
    /// </summary>
    public List<int> Support(int unknown) => supports[unknown];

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

    /// <summary>The same function on a refinement of this space's mesh, by nodal values.</summary>
    public abstract Complex[] Prolong(Complex[] nodal, Refinement refinement);

    /// <summary>The energy of the function 1 on an element under the kernel 1/r, up to a factor.</summary>
    protected static double SelfEnergy(Mesh mesh, int element) =>
        mesh.Areas[element] * mesh.Areas[element] / mesh.Elements[element].Radius;
}
