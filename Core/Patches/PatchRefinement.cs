using System.Diagnostics;
using AbemCluster.Levels;
using AbemCluster.Parallel;

namespace AbemCluster.Patches;

/// <summary>Serves the requests that refine a mesh, on one run of its elements.</summary>
internal sealed class PatchRefinement(RunLevel level, double[] indicators, double[] powers)
{
    private readonly PatchMarking marking = new(level.Run, indicators);
    private RunClosure? closure;

    private int[] Marked => Indexing.SortedSet([.. marking.Marked]);

    public static async Task<PatchRefinement> OfAsync(ElementsRequest request, Collectives patches) =>
        new(
            await RunLevel.OfAsync(request.Mesh, request.KeepsHierarchy, patches),
            request.Mesh.Values[0].ToArray(),
            request.Mesh.Values[1].ToArray()
        );

    public static async Task<PatchAnswer> StepAsync(StepRequest request, Collectives patches)
    {
        var coarse = await RunLevel.OfAsync(request.Mesh, request.KeepsHierarchy, patches);
        var fine = await coarse.AfterAsync(request.Step);
        return fine.Run == coarse.Run ? new() : await AnswerAsync(fine);
    }

    public async Task<PatchAnswer> ServeAsync(RefineRequest request) =>
        request switch
        {
            ElementsRequest => new() { Figures = [marking.LargestIndicator] },
            CountRequest(var ranking, var least, var most) => new() { Bins = marking.Count(ranking, least, most) },
            MarkRequest(var ranking, var least, var most) => new() { Bins = [marking.Mark(ranking, least, most)] },
            CloseRequest => await CloseAsync(),
            BisectRequest when closure is not null => await BisectAsync(closure),
            _ => throw new UnreachableException(),
        };

    private static async Task<PatchAnswer> AnswerAsync(RunLevel fine) =>
        new()
        {
            Refined = new(
                await fine.Run.ToListsAsync(),
                fine.Run.Counts,
                await Census.OfAsync(fine.Run),
                fine.Hierarchy ?? []
            ),
            Vectors = fine.Solutions is [] ? [] : await fine.Run.Nodes.DepositAsync(fine.Solutions),
        };

    private async Task<PatchAnswer> CloseAsync()
    {
        closure ??= await RunClosure.CreateAsync(level.Run, Marked);
        await closure.RoundAsync();
        return new() { Figures = [closure.Hanging] };
    }

    private async Task<PatchAnswer> BisectAsync(RunClosure closed)
    {
        var refinement = closed.Bisect();
        var fine = await level.AfterAsync(refinement);
        var (answer, areas) = (await AnswerAsync(fine), level.Run.Mesh.Areas);
        double[] expected =
        [
            .. refinement.Parents.Zip(fine.Run.Mesh.Areas, (parent, area) =>
                indicators[parent] * Math.Pow(area / areas[parent], powers[parent])
            ),
        ];
        return answer with
        {
            Refined = answer.Refined! with { Marked = Array.ConvertAll(Marked, element => level.Run.First + element) },
            Values = [expected, Array.ConvertAll(refinement.Parents, parent => powers[parent])],
        };
    }
}
