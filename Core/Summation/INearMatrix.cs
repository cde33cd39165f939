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
/// A patch's blocks of a sparse matrix that holds all strong interactions, and so can precondition the whole.
/// </summary>
internal interface INearMatrix
{
    /// <summary>Whether each entry has its row or its column on one of the patch's own cells.</summary>
    bool IsOnOwnCells => true;

    /// <summary>Makes some terms a part of the entries. It must be called before the blocks are assembled.</summary>
    /// <returns>Whether the blocks' products hold them too.</returns>
    bool Include(ElementEntries terms);

    /// <summary>Gives each thread this patch's terms of the entries, on a grid.</summary>
    Func<NearEntries> Entries(SummationGrid grid);

    /// <summary>
    /// Turns the sum of all patches' terms into the entries, by any steps that are not exact on a grid.
    /// </summary>
    void Complete(int[] unknowns, Block block) { }
}
