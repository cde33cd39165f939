using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Operators;
using AbemCluster.Parallel;
using AbemCluster.Solvers;
using AbemCluster.Spaces;
using AbemCluster.Summation;

namespace AbemCluster.Tests.Support;

/// <summary>A stored operator on some patches that each hold the whole mesh, for whole vectors.</summary>
internal sealed class SharedOperator : IDisposable
{
    private readonly Arena arena = new();
    private (StoredOperator Matrix, PatchSolver Solver)[] patches = [];

    public long[] Bytes => [.. patches.Select(patch => patch.Matrix.Bytes)];

    public long BytesSent => patches.Sum(patch => patch.Solver.Space.Patches.BytesSent);

    public bool IsMultipole => patches[0].Matrix.Near is not null;

    public static Task<SharedOperator> CreateAsync(Formulation formulation, Accuracy accuracy, int count = 2) =>
        CreateAsync(formulation.Terms(new(formulation)), accuracy, count);

    public static async Task<SharedOperator> CreateAsync(OperatorTerms terms, Accuracy accuracy, int count)
    {
        var shared = new SharedOperator();
        shared.patches = await OnAllAsync(count, async patches =>
        {
            int functions = terms.Space.Parts.Sum(part => part.Shape.Count);
            var space = await PatchSpace.CreateAsync(
                terms.Space,
                await WholeAsync(terms.Space.Mesh, functions, patches)
            );
            var matrix = await StoredOperator.AssembleAsync(terms, accuracy, space, shared.arena);
            return (
                matrix,
                new PatchSolver(space, matrix.ApplyAsync, new(matrix.ApplyAsync, space.Partition, shared.arena))
            );
        });
        return shared;
    }

    public static Task<T[]> OnAllAsync<T>(int count, Func<Collectives, Task<T>> work)
    {
        var communicators = new ThreadCommunicators(count);
        return FailTogether.RunAsync(
            count,
            async (rank, stop) =>
            {
                var patches = new Collectives(communicators[rank]) { Cancellation = stop };
                T result = await work(patches);
                patches.Cancellation = default;
                return result;
            },
            default
        );
    }

    /// <summary>A mesh on one patch, for the operators that are not stored.</summary>
    public static Task<PatchMesh> AloneAsync(Mesh mesh) => WholeAsync(mesh, functions: 4, Collectives.Alone);

    public async Task<Complex[]> ApplyAsync(Complex[] x) =>
        (await Task.WhenAll(patches.Select(patch => patch.Solver.ApplyAsync(x))))[0];

    /// <summary>The same product, as slices that stay with their patches.</summary>
    public Task<Complex[][]> SlicesAsync(Complex[] x) =>
        Task.WhenAll(patches.Select(patch => patch.Matrix.ApplyAsync(patch.Solver.Space.Slice(x))));

    /// <param name="rightSide">b.</param>
    /// <param name="tolerance">The relative residual.</param>
    /// <param name="preconditioner">Makes one for each patch.</param>
    public async Task<GmresResult> SolveAsync(
        Complex[] rightSide,
        double tolerance,
        Func<PatchSpace, Task<SliceMap>>? preconditioner = null
    )
    {
        return (await Task.WhenAll(patches.Select(patch => OnAsync(patch.Solver))))[0];

        async Task<GmresResult> OnAsync(PatchSolver solver)
        {
            solver.Gmres.Precondition = preconditioner is null ? Task.FromResult : await preconditioner(solver.Space);
            return await (solver with { Settings = new(tolerance) }).SolveAsync(
                rightSide,
                new Complex[rightSide.Length]
            );
        }
    }

    public void Dispose() => arena.Dispose();

    private static async Task<PatchMesh> WholeAsync(Mesh mesh, int functions, Collectives patches)
    {
        var own = patches.Part.Of(PatchMesh.TilesOf(mesh, functions), tile => tile.Length).Select(tile => tile.Length);
        return new(mesh, (0..mesh.ElementCount).Indices(), await Partition.CreateAsync(patches, own));
    }
}
