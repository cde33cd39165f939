using AbemCluster.Parallel;

namespace AbemCluster.Summation;

/// <summary>Some blocks of a complex symmetric matrix, each of which stands for its transpose too.</summary>
internal interface IBlocks
{
    long Bytes { get; }

    /// <summary>A bound on the real and imaginary parts of the entries; NaN if one is.</summary>
    double LargestEntry { get; }

    /// <summary>The sparse matrix among them that holds all strong interactions, if there is one.</summary>
    INearMatrix? Near => null;

    Task AssembleAsync(CancellationToken cancellation);

    /// <summary>Marks the rows and columns of the blocks, once they are assembled.</summary>
    void MarkUnknowns(bool[] touched);

    /// <summary>
    /// Adds their part of a product, as terms on the grid. All patches call this, with local vectors.
    /// </summary>
    Task AddProductAsync(Complex[] x, SummationGrid grid, Complex[] product, Collectives patches);
}
