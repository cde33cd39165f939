namespace AbemCluster.Operators;

/// <summary>All that storage knows of a complex symmetric operator. An instance serves one thread.</summary>
internal interface IBlockEntries
{
    void Fill(ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, Block block);

    /// <summary>Fills in a matrix B for which B + B^T is the diagonal block, at half the cost of that block.</summary>
    void FillHalf(ReadOnlySpan<int> unknowns, Block block);
}
