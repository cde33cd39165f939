using AbemCluster.Parallel;
using AbemCluster.Patches;

namespace AbemCluster.Planning;

/// <summary>
/// Has meshes refined and measured. Before a run has reserved memory for a level, it may have no patches.
/// </summary>
/// <param name="patches">The run's patches.</param>
/// <param name="reserve">Makes them for a mesh of some size.</param>
internal sealed class MeshWork(IPatchSet patches, Func<double, Task> reserve)
{
    /// <summary>On a mesh of no more elements, the patches' exchanges would take longer than the work.</summary>
    private const int FewElements = 4096;

    public async Task<IPatchSet> PatchesAsync(double elements)
    {
        await (patches.Exist ? Task.CompletedTask : reserve(elements));
        return patches;
    }

    /// <summary>Serves a request that needs nothing of the one before. A small mesh stays in this process.</summary>
    /// <param name="elements">About the size of the largest mesh that the work makes.</param>
    /// <param name="requestOf">The request for a patch.</param>
    /// <param name="cancellation">Stops the work.</param>
    public async Task<PatchAnswer[]> RunAsync(
        double elements,
        Func<Part, PatchRequest> requestOf,
        CancellationToken cancellation
    )
    {
        using var alone = elements <= FewElements ? new LocalPatches(1) : null;
        return await (alone ?? await PatchesAsync(elements)).RunAsync((part, _) => requestOf(part), null, cancellation);
    }
}
