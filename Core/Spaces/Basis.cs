using AbemCluster.Geometry;
using AbemCluster.Hardware;

namespace AbemCluster.Spaces;

/// <summary>
/// The unknowns of a linear system: basis functions in spatial order, scaled to about unit energy. That scaling is the
/// diagonal preconditioner. Outside the linear system, a function is given by its nodal values instead.
/// </summary>
internal abstract class Basis(Mesh mesh, SpatialOrder order)
{
    /// <summary>No <see cref="BlockSize"/> is larger.</summary>
    public const int LargestBlock = 1024;

    public Mesh Mesh { get; } = mesh;

    /// <summary>The cuts that ordered the unknowns.</summary>
    public SpatialOrder Order { get; } = order;

    /// <summary>The number of unknowns.</summary>
    public int Count { get; } = order.Items.Length;

    /// <summary>For each unknown, the nodal value of its basis function.</summary>
    public double[] Scales { get; protected init; } = [];

    public abstract int NodeCount { get; }

    /// <summary>The spaces that the basis functions belong to.</summary>
    public abstract Space[] Parts { get; }

    /// <summary>The size of matrix block that assembles fastest; a power of two.</summary>
    public abstract int BlockSize { get; }

    /// <summary>The most unknowns in a leaf of the cluster tree.</summary>
    public abstract int LeafSize { get; }

    /// <summary>The <see cref="Mesh.Cells"/> under some runs of basis functions, in increasing order.</summary>
    public abstract int[] Support(params ReadOnlySpan<Range> unknowns);

    /// <summary>A basis of the same kind on a mesh whose elements are copies of this one's.</summary>
    /// <param name="mesh">That mesh.</param>
    /// <param name="original">The element that each is a copy of.</param>
    public abstract Basis On(Mesh mesh, Func<int, int> original);

    public abstract Complex[] ToCoefficients(Complex[] nodal);

    public abstract Complex[] ToNodal(Complex[] coefficients);

    /// <summary>
    /// The integrals of a field against the basis: of its value for a single layer, and of its normal derivative for a
    /// double layer.
    /// </summary>
    /// <param name="means">
    /// For each element, the means of the value and then of the derivative against the double layer's shape functions.
    /// </param>
    public Complex[] TraceIntegrals(Complex[] means)
    {
        int count = means.Length / Mesh.ElementCount / 2;
        return ComplexVectors.Sum([.. Parts.Select(Integrals)]);

        ReadOnlyMemory<Complex> Integrals(Space part) =>
            part.Layer == Layer.Double
                ? part.Integrals((element, own) => means.AsSpan(((2 * element) + 1) * count, count).CopyTo(own))
                : part.Integrals((element, own) => part.Table.Lower(means.AsSpan(2 * element * count, count), own));
    }

    /// <summary>From a function's nodal values to its nodal values on a refinement of the mesh.</summary>
    public abstract SparseRows Prolongation(Refinement refinement);
}
