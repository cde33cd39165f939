using AbemCluster.Hardware;

namespace AbemCluster.Summation;

/// <summary>Lists symmetric terms between the functions of one element, as row, column and value.</summary>
internal delegate void ElementEntries(int element, Action<int, int, Complex> add);

/// <summary>Adds the entries between some unknowns to a square block. An instance serves one thread.</summary>
internal delegate void NearEntries(ReadOnlySpan<int> unknowns, Block block);

/// <summary>
/// The blocks of a sparse matrix that holds all strong interactions, and so can precondition the whole.
/// </summary>
internal interface INearMatrix : IBlocks
{
    /// <summary>The run of cells whose blocks this patch holds.</summary>
    Range Cells { get; }

    /// <summary>Makes some terms a part of the blocks. It must be called before they are assembled.</summary>
    void Include(ElementEntries terms);

    /// <summary>
    /// Gives the entries between the needed unknowns. It assembles any blocks of other patches for that.
    /// </summary>
    /// <param name="needed">For each unknown, whether it is needed.</param>
    /// <param name="arena">Holds those blocks.</param>
    /// <param name="cancellation">Cancels the work.</param>
    Task<Func<NearEntries>> EntriesAsync(bool[] needed, Arena arena, CancellationToken cancellation);
}
