using AbemCluster.Parallel;
using AbemCluster.Patches;
using AbemCluster.Planning;
using AbemCluster.Solvers;

namespace AbemCluster.Mpi;

/// <summary>The patches of one run on all ranks, as the root sees them.</summary>
/// <param name="thread">Makes the requests.</param>
/// <param name="own">The root's patch.</param>
/// <param name="resources">The ranks.</param>
/// <param name="machines">What each offers to this run.</param>
internal sealed class RankPatches(RootThread thread, RankPatch own, RankResources resources, Machine[] machines)
    : IPatchSet,
        IMachines
{
    private readonly Balance balance = new();
    private Part[] parts = resources.Parts;

    public string HostOf(int patch) => resources.NameOf(patch);

    public async Task<PatchAnswer[]> RunAsync(
        Func<Part, int, PatchRequest> requestOf,
        Action<IterationReport>? onIteration,
        CancellationToken cancellation
    )
    {
        PatchRequest[] requests = [.. parts.Select(requestOf)];
        var answers = await thread.CallAsync(() => own.Lead(requests, parts, onIteration, cancellation));
        balance.Record(answers.Select((answer, rank) => (HostOf(rank), answer.BusySeconds)));
        return answers;
    }

    public Task<Machine[]> SurveyAsync(CancellationToken cancellation) => Task.FromResult(machines);

    /// <summary>Gives each rank the share of its speed, as far as its memory goes.</summary>
    public Task ReserveAsync(MemoryNeed need, CancellationToken cancellation)
    {
        balance.Learn();
        parts = Part.InProportion(
            need.Shares([.. machines.Select((machine, rank) => balance.Paced(HostOf(rank), machine))])
                ?? throw new InsufficientMemoryException("The ranks have too little memory.")
        );
        return Task.CompletedTask;
    }
}
