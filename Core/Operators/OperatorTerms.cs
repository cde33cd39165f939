using AbemCluster.Spaces;
using AbemCluster.Summation;
using MathNet.Numerics.LinearAlgebra;

namespace AbemCluster.Operators;

/// <summary>The term U C U^T, for a few whole vectors as the columns of U and a small matrix C.</summary>
internal sealed record LowRankTerm(Complex[][] Vectors, Matrix<Complex> Core);

/// <summary>What a square operator is the sum of. It says nothing of storage or accuracy.</summary>
/// <param name="Layers">The integral operators, all on one basis.</param>
internal sealed record OperatorTerms(LayerTerms[] Layers)
{
    public Basis Space => Layers[0].Space;

    public ElementEntries Sparse { get; init; } = (_, _) => { };

    public LowRankTerm[] LowRank { get; init; } = [];
}
