using AbemCluster.Division;
using AbemCluster.Levels;
using AbemCluster.Spaces;
using AbemCluster.Spooling;

namespace AbemCluster.Patches;

/// <summary>
/// Refines a mesh with no indicators. The answer has the finer mesh unless nothing changed, and the slice's solutions
/// on it.
/// </summary>
internal sealed record StepRequest(MeshSlice Mesh, bool KeepsHierarchy, RefineStep Step) : PatchRequest;

/// <summary>A step in marking a mesh and closing its refinement. It needs no operator.</summary>
internal abstract record RefineRequest : PatchRequest;

/// <summary>Gives a patch its elements, with none marked. The answer's figure is their largest indicator.</summary>
/// <param name="Mesh">
/// Its values are the indicators and their powers. A son's indicator is its parent's, times its share of the parent's
/// area to that power.
/// </param>
/// <param name="KeepsHierarchy">Whether the prolongations are wanted.</param>
internal sealed record ElementsRequest(MeshSlice Mesh, bool KeepsHierarchy) : RefineRequest;

/// <summary>The answer's bins are those of <see cref="PatchMarking.Count"/>.</summary>
internal sealed record CountRequest(Ranking Ranking, double Least, double Most) : RefineRequest;

/// <summary>The answer's one bin is that of <see cref="PatchMarking.Mark"/>.</summary>
internal sealed record MarkRequest(Ranking Ranking, double Least, double Most) : RefineRequest;

/// <summary>A round of the closure. The answer's figure is the number of elements left with a hanging node.</summary>
internal sealed record CloseRequest : RefineRequest;

/// <summary>Bisects the closure. It is answered as a <see cref="StepRequest"/> is, and with the sons' values.</summary>
internal sealed record BisectRequest : RefineRequest;

/// <summary>A patch's part of a mesh that the patches have refined.</summary>
/// <param name="Lists">Its slices.</param>
/// <param name="Counts">The sizes of the whole.</param>
/// <param name="Census">That of the whole.</param>
/// <param name="Hierarchy">
/// The prolongations that led to it, if they are wanted and this patch has the elements.
/// </param>
internal sealed record RefinedSlice(MeshLists Lists, MeshCounts Counts, Census Census, SparseRows[] Hierarchy)
{
    /// <summary>Its marked elements of the coarse mesh, by their numbers in the whole, in increasing order.</summary>
    public SpooledArray<int> Marked { get; init; } = SpooledArray.Empty<int>();
}
