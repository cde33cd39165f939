using AbemCluster.Integration;
using AbemCluster.Kernels;
using AbemCluster.Operators.Near;
using AbemCluster.Spaces;
using AbemCluster.Summation;
using AbemCluster.Summation.Points;

namespace AbemCluster.Operators;

/// <summary>What is taken of a layer potential on the surface.</summary>
internal enum Trace
{
    /// <summary>Its value: V of the single layer, and K of the double layer.</summary>
    Value,

    /// <summary>Its normal derivative: K' of the single layer, and -W of the double layer.</summary>
    Slope,
}

/// <summary>One of V, K, K' and W on the densities of one space, with its sign.</summary>
internal sealed record Term(Trace Trace, Space Densities, int Sign)
{
    public bool IsHypersingular => (Trace, Densities.Layer) is (Trace.Slope, Layer.Double);

    /// <summary>For any term but W: the normal along which its kernel differentiates G.</summary>
    public NormalDerivative Derivative =>
        Trace == Trace.Slope ? NormalDerivative.AtTest
        : Densities.Layer == Layer.Double ? NormalDerivative.AtTrial
        : NormalDerivative.None;
}

/// <summary>
/// The integral operators of an equation in one fluid: some traces of the layer potentials of a basis. Both traces of a
/// <see cref="PairSpace"/> give the symmetric matrix of V, K, K' and -W. The slope of a double layer alone is taken as
/// +W.
/// </summary>
/// <param name="Wave">The wave in the fluid.</param>
/// <param name="Space">The densities.</param>
/// <param name="Traces">The traces, with the value first if it is among them.</param>
internal sealed record LayerTerms(Wave Wave, Basis Space, params Trace[] Traces) : ISymmetricMatrix
{
    /// <summary>How each element's densities radiate into this fluid. None if it is the only one.</summary>
    public Func<int, LayerWeights>? Weights { get; init; }

    /// <summary>Whether the sums run over a <see cref="BoundaryBasis"/>, and not over the basis itself.</summary>
    public bool HasOwnBoundary => Weights is not null || Space.Mesh.Mirrors.Exist;

    /// <summary>The terms of each trace, the single layer's first.</summary>
    public IEnumerable<Term> Terms =>
        from trace in Traces
        from part in Space.Parts.OrderBy(part => part.Layer)
        select new Term(trace, part, (trace, part.Layer, Space) is (Trace.Slope, Layer.Double, PairSpace) ? -1 : 1);

    /// <summary>The basis functions as sources of the kernel.</summary>
    public Functionals Columns =>
        Space is PairSpace pair ? Functionals.OfBasis(pair) : Functionals.OfBasis(Space.Parts[0], Space.Parts[0].Layer);

    /// <summary>
    /// The Galerkin matrix tests values with the single layer's basis, and slopes with the double layer's.
    /// </summary>
    public Space TestsOf(Trace trace) => Space.Parts.Single(part => part.Layer == LayerOf(trace));

    /// <summary>By reciprocity, taking a trace differentiates the kernel as this layer does.</summary>
    public static Layer LayerOf(Trace trace) => trace == Trace.Value ? Layer.Single : Layer.Double;

    public static Trace TraceOf(Layer layer) => layer == Layer.Single ? Trace.Value : Trace.Slope;

    /// <summary>That basis, and the same terms on it.</summary>
    /// <param name="withTouching">See <see cref="BoundaryBasis"/>.</param>
    public (BoundaryBasis Boundary, LayerTerms Terms) OnBoundary(bool withTouching)
    {
        var boundary = new BoundaryBasis(Space, Weights ?? (_ => LayerWeights.One), withTouching);
        return (boundary, new(Wave, boundary.Basis, Traces));
    }

    public IBlockEntries CreateEntries(double tolerance) => TermEntries.For(this, tolerance);

    public PairTerm[] CreatePairTerms(double tolerance) => [TermEntries.OfTriangles(this, tolerance)];

    public FarOperator CreateFar(double tolerance)
    {
        var basis = Columns;
        return new(basis, basis, Wave, tolerance);
    }
}
