using AbemCluster.Equations;
using AbemCluster.Hardware;
using AbemCluster.Operators;
using AbemCluster.Parallel;
using AbemCluster.Patches;
using AbemCluster.Solvers;
using AbemCluster.Spaces;

namespace AbemCluster.Tests.Support;

/// <summary>
/// Real patches, whose products pass through a function of the assembly's number, the operand and the product. GMRES
/// runs here, on whole vectors.
/// </summary>
internal sealed class AlteredPatches(Func<int, Complex[], Complex[], Complex[]> alter)
    : IPatchSet,
        ILinearOperator,
        IDisposable
{
    private readonly LocalPatches patches = new(2);
    private readonly Arena arena = new();
    private (Formulation Formulation, Gmres Gmres) level;
    private int assembly = -1;

    public async Task<PatchAnswer[]> RunAsync(
        PatchRequest request,
        Action<IterationCost>? onIteration,
        CancellationToken cancellation
    )
    {
        switch (request)
        {
            case AssembleRequest(var problem, _):
                var formulation = Formulation.For(problem);
                var runs = EqualRuns.Of(formulation.Space);
                var whole = await Partition.CreateAsync(Collectives.Alone, runs, Part.Whole, default);
                (level, assembly) = ((formulation, new(this, whole, arena)), assembly + 1);
                break;
            case PreconditionRequest(var hierarchy, _):
                var multilevel = level.Formulation.CreatePreconditioner(hierarchy);
                level.Gmres.Precondition = (residual, _) => Task.FromResult(multilevel(residual));
                return [];
            case ApplyRequest(var x):
                return [new(await ApplyAsync([DistributedVector.Replicated(x)], cancellation))];
            case SolveRequest(var rightSide, var start, var settings):
                var (y, steps, left) = await level.Gmres.SolveAsync(rightSide, start, settings, null, cancellation);
                return [new(y is null ? [] : [y]) { Convergence = (steps, left) }];
        }

        return await patches.RunAsync(request, onIteration, cancellation);
    }

    public async Task<Complex[][]> ApplyAsync(DistributedVector[] operands, CancellationToken cancellation)
    {
        Complex[] x = await operands.Single().GatherAsync(cancellation);
        return [alter(assembly, x, await patches.ApplyAsync(x, cancellation))];
    }

    public void Dispose()
    {
        patches.Dispose();
        arena.Dispose();
    }
}
