using AbemCluster.Division;

namespace AbemCluster.Patches;

/// <summary>A step in marking a mesh and closing its refinement. It needs no operator.</summary>
internal abstract record RefineRequest : PatchRequest;

/// <summary>Gives a patch its elements, with none marked. The answer's figure is their largest indicator.</summary>
internal sealed record ElementsRequest(ElementRun Run) : RefineRequest;

/// <summary>The answer's bins are those of <see cref="PatchMarking.Count"/>.</summary>
internal sealed record CountRequest(Ranking Ranking, double Least, double Most) : RefineRequest;

/// <summary>The answer's elements and its one bin are those of <see cref="PatchMarking.Mark"/>.</summary>
internal sealed record MarkRequest(Ranking Ranking, double Least, double Most) : RefineRequest;

/// <summary>
/// A round of the closure. The answer has the elements that it adds, and as its figure the number of those that are
/// left with a hanging node.
/// </summary>
internal sealed record CloseRequest : RefineRequest;
