using AbemCluster.Parallel;

namespace AbemCluster.Summation;

/// <summary>Lists symmetric terms between the functions of one element, as row, column and value.</summary>
internal delegate void ElementEntries(int element, Action<int, int, Complex> add);

/// <summary>
/// Adds the entries between some unknowns to a square block. A row of the block may have no unknown. An instance serves
/// one thread.
/// </summary>
internal delegate void NearEntries(ReadOnlySpan<int> unknowns, Block block);

/// <summary>
/// A patch's blocks of a sparse matrix that holds all strong interactions, and so can precondition the whole. Each of
/// their entries has its row or its column on one of the patch's own cells.
/// </summary>
internal interface INearMatrix
{
    /// <summary>Makes some terms a part of the blocks. It must be called before they are assembled.</summary>
    void Include(ElementEntries terms);

    /// <summary>Gives each thread this patch's terms of the entries, on a grid.</summary>
    Func<NearEntries> Entries(SummationGrid grid);
}
