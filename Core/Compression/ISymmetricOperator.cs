using AbemCluster.Operators;
using AbemCluster.Spaces;

namespace AbemCluster.Compression;

/// <summary>All that storage knows of a complex symmetric operator, for a quadrature tolerance.</summary>
internal interface ISymmetricOperator
{
    Basis Space { get; }

    IBlockEntries CreateEntries(double tolerance);

    FarOperator CreateFar(double tolerance);
}
