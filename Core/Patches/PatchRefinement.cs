using System.Diagnostics;
using AbemCluster.Division;
using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Patches;

/// <summary>Serves the <see cref="RefineRequest"/>s on one run of elements.</summary>
internal sealed class PatchRefinement(ElementRun run, Collectives patches)
{
    private readonly PatchMarking marking = new(run);
    private PatchClosure? closure;

    public Task<PatchAnswer> ServeAsync(RefineRequest request) =>
        request is CloseRequest ? CloseAsync() : WorkerPool.RunAsync(() => Select(request));

    private PatchAnswer Select(RefineRequest request) =>
        request switch
        {
            ElementsRequest => new() { Figures = [marking.LargestIndicator] },
            CountRequest(var ranking, var least, var most) => new() { Bins = marking.Count(ranking, least, most) },
            MarkRequest mark => Mark(mark),
            _ => throw new UnreachableException(),
        };

    private PatchAnswer Mark(MarkRequest request)
    {
        var (elements, sum) = marking.Mark(request.Ranking, request.Least, request.Most);
        return new() { Elements = elements, Bins = [sum] };
    }

    private async Task<PatchAnswer> CloseAsync()
    {
        closure ??= await PatchClosure.CreateAsync(run, marking.Marked, patches);
        return new() { Elements = await closure.RoundAsync(), Figures = [closure.Hanging] };
    }
}
