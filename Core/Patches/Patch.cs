using AbemCluster.Compression;
using AbemCluster.Hardware;
using AbemCluster.Problems;
using AbemCluster.Solvers;

namespace AbemCluster.Patches;

/// <summary>
/// One part of the surface: neighbouring matrix blocks, rows of the Krylov basis and elements' indicators.
/// </summary>
internal sealed class Patch(Part part) : IPatch, IDisposable
{
    private readonly Arena arena = new();
    private readonly WorkerSums projections = new(Gmres.LongestBasis);
    private Level? level;

    private Level Current => level ?? throw new InvalidOperationException($"Patch {part.Number} holds no matrix.");

    public async Task<MatrixShare> AssembleAsync(
        ScatteringProblem problem,
        Accuracy accuracy,
        CancellationToken cancellation
    )
    {
        level = null;
        arena.Reset();
        var next = await WorkerPool
            .RunAsync(() => new Level(Formulation.For(problem), accuracy, part, arena))
            .ConfigureAwait(false);
        foreach (var blocks in next.Blocks)
        {
            await blocks.AssembleAsync(cancellation).ConfigureAwait(false);
        }

        level = next;
        return new(
            next.Length,
            next.Blocks.Sum(blocks => blocks.Bytes),
            next.Blocks.Select(blocks => blocks.LargestEntry).Aggregate(Math.Max)
        );
    }

    public async Task<Complex[]> ApplyAsync(Complex[] x, SummationGrid grid, CancellationToken cancellation)
    {
        var kinds = Current.Blocks;
        await Task.WhenAll(kinds.Select(blocks => blocks.MultiplyAsync(x, grid, cancellation))).ConfigureAwait(false);
        var product = new Complex[x.Length];
        Array.ForEach(kinds, blocks => blocks.Collect(product));
        return product;
    }

    public Task<Complex[]> ProjectAsync(int index, Complex[] vector, Complex[] w, SummationGrid grid) =>
        ProjectAfterAsync((slice, rows) => slice.Load(index, vector.AsSpan(rows), w.AsSpan(rows)), index + 1, grid);

    public Task<Complex[]> ReprojectAsync(Complex[] h, SummationGrid grid) =>
        ProjectAfterAsync((slice, _) => slice.AddCombination(h, -1), h.Length, grid);

    public async Task<Complex[]> CombineAsync(Complex[] y, bool addWorkingVector)
    {
        var (slices, result) = (Current.Slices, new Complex[Current.Length]);
        await WorkerPool
            .ForAsync(slices.Length, (i, _) =>
                slices[i].Slice.Combine(y, addWorkingVector, result.AsSpan(slices[i].Rows))
            )
            .ConfigureAwait(false);
        return result;
    }

    public async Task<double[]> IndicatorsAsync(Complex[][] densities, CancellationToken cancellation)
    {
        var (formulation, accuracy) = (Current.Formulation, Current.Accuracy);
        int[] order = formulation.Space.Mesh.ElementsInSpatialOrder;
        var own = part.Of(order.Length);
        var means = await ImageSum
            .OfAsync(formulation.CreateImage(accuracy.Quadrature), densities, own, accuracy, cancellation)
            .ConfigureAwait(false);
        return await WorkerPool
            .RunAsync(() => order[own].Select((element, i) => formulation.Indicator(element, means, i)).ToArray())
            .ConfigureAwait(false);
    }

    public Task<Complex[]> EvaluateAsync(FieldEvaluation request, CancellationToken cancellation) =>
        request.RunAsync(part, cancellation);

    public void Dispose()
    {
        level = null;
        arena.Dispose();
    }

    private async Task<Complex[]> ProjectAfterAsync(Action<KrylovSlice, Range> update, int columns, SummationGrid grid)
    {
        var slices = Current.Slices;
        await WorkerPool
            .ForAsync(slices.Length, (i, worker) =>
            {
                update(slices[i].Slice, slices[i].Rows);
                slices[i].Slice.AddProjection(columns, grid, projections.Of(worker));
            })
            .ConfigureAwait(false);
        return projections.Collect(new Complex[columns]);
    }

    /// <summary>What the patch holds for one mesh.</summary>
    private sealed class Level
    {
        public Level(Formulation formulation, Accuracy accuracy, Part part, Arena arena)
        {
            (Formulation, Accuracy) = (formulation, accuracy);
            Blocks = new MatrixPlan(formulation, accuracy).BlocksOf(part, arena);
            Range[] runs = EqualRuns.Of(formulation.Space);
            runs = runs[part.Of(runs.Length)];
            int first = runs.FirstOrDefault().Start.Value;
            Slices =
            [
                .. runs.Select(run =>
                    (new KrylovSlice(run.Length, arena), (run.Start.Value - first)..(run.End.Value - first))
                ),
            ];
        }

        public Formulation Formulation { get; }

        public Accuracy Accuracy { get; }

        public IBlocks[] Blocks { get; }

        public (KrylovSlice Slice, Range Rows)[] Slices { get; }

        public int Length => Slices.Sum(slice => slice.Rows.Length);
    }
}
