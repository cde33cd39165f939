using AbemCluster.Grains.Patches;
using AbemCluster.Grains.Silos;
using AbemCluster.Parallel;
using AbemCluster.Patches;
using AbemCluster.Solvers;

namespace AbemCluster.Grains.Jobs;

/// <summary>The back end on grains: the patches of whichever group a job has.</summary>
internal sealed class GrainPatches(SiloAllocator allocator) : IPatchSet
{
    /// <summary>What the patches sent each other in the last solve, with the set-up of its preconditioner.</summary>
    public Traffic GmresTraffic { get; private set; }

    private PatchGroup Group =>
        allocator.Group ?? throw new PatchesLostException("The job holds no patches.", orderly: true);

    public bool Exist => allocator.Group is not null;

    public string HostOf(int patch) => SiloSurvey.Host(Group.Placements[patch].Silo);

    public async Task<PatchAnswer[]> RunAsync(
        Func<Part, int, PatchRequest> requestOf,
        Action<IterationReport>? onIteration,
        CancellationToken cancellation
    )
    {
        var group = Group;
        PatchRequest? request = null;
        var answers = await group.RunAsync(
            (part, patch) => request = requestOf(part, patch),
            onIteration,
            cancellation
        );
        allocator.Balance.Record(answers.Select((answer, patch) => (HostOf(patch), answer.BusySeconds)));
        if (request is AssembleRequest)
        {
            await allocator.SettleAsync(Array.ConvertAll(answers, answer => answer.Matrix.Bytes));
        }
        else if (request is SolveRequest or ContinueRequest)
        {
            var before = request is ContinueRequest ? GmresTraffic : default;
            GmresTraffic = new(before.Bytes + group.Traffic.Bytes, before.RoundTrips + group.Traffic.RoundTrips);
        }

        return answers;
    }
}
