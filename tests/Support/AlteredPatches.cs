using AbemCluster.Parallel;
using AbemCluster.Patches;
using AbemCluster.Solvers;
using AbemCluster.Spaces;

namespace AbemCluster.Tests.Support;

/// <summary>
/// A real patch, whose products pass through a function of the assembly's number, the operand and the product.
/// </summary>
internal sealed class AlteredPatches(Func<int, Complex[], Complex[], Complex[]> alter) : IPatchSet, IDisposable
{
    private LocalPatches? patches;
    private int assemblies;

    public Task<PatchAnswer[]> RunAsync(
        Func<Part, int, PatchRequest> requestOf,
        Action<IterationReport>? onIteration,
        CancellationToken cancellation
    ) => (patches ??= new(1, communicator => new(communicator, Wrap))).RunAsync(requestOf, onIteration, cancellation);

    public void Dispose() => patches?.Dispose();

    private SliceMap Wrap(SliceMap product, PatchSpace space)
    {
        int assembly = assemblies++;
        return async x =>
            space.Slice(alter(assembly, await space.LocalAsync(x), await space.LocalAsync(await product(x))));
    }
}
