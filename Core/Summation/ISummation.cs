using AbemCluster.Geometry;
using AbemCluster.Hardware;

namespace AbemCluster.Summation;

/// <summary>
/// A way to sum over all pairs of rows and columns. Its blocks depend on the matrix and the accuracy alone, so a block
/// is the same whichever patch makes it.
/// </summary>
internal interface ISummation
{
    /// <summary>A patch's blocks, not yet assembled: neighbours in space, with its part of the cost.</summary>
    /// <remarks>All patches call this.</remarks>
    Task<IBlocks[]> BlocksOfAsync(ISymmetricMatrix matrix, PatchMesh mesh, Arena arena);

    /// <summary>The size that the blocks of all patches will have.</summary>
    Task<double> PredictBytesAsync(ISymmetricMatrix matrix, CancellationToken cancellation);

    /// <summary>
    /// Computes a product and keeps no block. Each value is summed in an order that does not depend on the product's
    /// other rows, on the threads or on the patches. All patches call this.
    /// </summary>
    Task AddAsync(UnstoredProduct product, CancellationToken cancellation);
}
