using AbemCluster.Parallel;
using AbemCluster.Solvers;
using AbemCluster.Spooling;

namespace AbemCluster.Patches;

/// <summary>
/// A back end: it gives each <see cref="Patch"/> an <see cref="ICommunicator"/>, and carries requests to all of them.
/// </summary>
internal interface IPatchSet
{
    /// <summary>False until memory has been reserved, on a back end that makes its patches only then.</summary>
    bool Exist => true;

    /// <summary>The silo or rank that holds a patch, as the user knows it.</summary>
    string HostOf(int patch) => "this process";

    /// <summary>
    /// Has every patch serve a request. If one fails, the others are stopped. There is one at a time.
    /// </summary>
    /// <param name="requestOf">
    /// The request for the patch with some part of the work and some number. All are of one kind.
    /// </param>
    /// <param name="onIteration">Is told of each GMRES iteration.</param>
    /// <param name="cancellation">Stops all patches.</param>
    /// <returns>The answers, in the order of the patches.</returns>
    Task<PatchAnswer[]> RunAsync(
        Func<Part, int, PatchRequest> requestOf,
        Action<IterationReport>? onIteration,
        CancellationToken cancellation
    );
}

internal static class PatchAnswers
{
    /// <summary>Some arrays, from each patch's slices of them.</summary>
    public static SpooledArray<T>[] Joined<T>(this PatchAnswer[] answers, Func<PatchAnswer, SpooledArray<T>[]> slices)
        where T : unmanaged =>
        [.. slices(answers[0]).Select((_, index) => answers.Select(answer => slices(answer)[index]).Join())];
}
