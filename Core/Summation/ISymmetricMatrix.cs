using AbemCluster.Kernels;
using AbemCluster.Spaces;
using AbemCluster.Summation.Points;

namespace AbemCluster.Summation;

/// <summary>All that storage knows of a complex symmetric matrix. Tolerances are those of the quadrature.</summary>
internal interface ISymmetricMatrix
{
    Basis Space { get; }

    Wave Wave { get; }

    /// <summary>The entries of any block, for one thread.</summary>
    IBlockEntries CreateEntries(double tolerance);

    /// <summary>The same matrix between single triangles, for one thread.</summary>
    PairTerm[] CreatePairTerms(double tolerance);

    /// <summary>The same matrix, between clusters that lie apart.</summary>
    FarOperator CreateFar(double tolerance);
}
