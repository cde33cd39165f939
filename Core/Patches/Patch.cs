using AbemCluster.Compression;
using AbemCluster.Hardware;
using AbemCluster.Problems;
using AbemCluster.Solvers;

namespace AbemCluster.Patches;

/// <summary>
/// Part <paramref name="number"/> of <paramref name="patchCount"/> of the surface: a run of neighbouring clusters, with
/// their matrix blocks, their rows of the Krylov basis and their elements' indicators.
/// </summary>
internal sealed class Patch(int number, int patchCount) : IPatch, IDisposable
{
    private const int IndicatorBatch = 64;

    private readonly Arena arena = new();
    private readonly WorkerSums projections = new(Gmres.LongestBasis);
    private Level? level;

    private Level Current => level ?? throw new InvalidOperationException($"Patch {number} holds no matrix.");

    public async Task<MatrixShare> AssembleAsync(
        ScatteringProblem problem,
        double tolerance,
        CancellationToken cancellation
    )
    {
        level = null;
        arena.Reset();
        var next = await WorkerPool
            .RunAsync(() => new Level(Formulation.For(problem), tolerance, number, patchCount, arena))
            .ConfigureAwait(false);
        await WorkerPool
            .ForAsync(
                next.Blocks.Count,
                () => next.Formulation.CreateEntries(tolerance),
                next.Blocks.Assemble,
                cancellation
            )
            .ConfigureAwait(false);
        level = next;
        return new(next.Length, next.Blocks.Bytes, next.Blocks.LargestEntry);
    }

    public async Task<Complex[]> ApplyAsync(Complex[] x, SummationGrid grid, CancellationToken cancellation)
    {
        var (blocks, operand, products) = (Current.Blocks, Current.Operand, Current.Products);
        ComplexVectors.Split(x, new(operand.Span));
        await WorkerPool
            .ForAsync(
                blocks.Count,
                (block, worker) => blocks.AddProduct(block, new(operand.Span), grid, products.Of(worker)),
                cancellation
            )
            .ConfigureAwait(false);
        return products.Collect(x.Length);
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
        var (formulation, tolerance) = (Current.Formulation, Current.Tolerance);
        var image = await WorkerPool
            .RunAsync(() => formulation.CreateImage(densities, tolerance))
            .ConfigureAwait(false);
        int[][] batches = [.. Current.Elements.Chunk(IndicatorBatch)];
        var indicators = new double[Current.Elements.Length];
        await WorkerPool.ForAsync(batches.Length, image.CreateWorker, Estimate, cancellation).ConfigureAwait(false);
        return indicators;

        void Estimate(int batch, Func<int[], Complex[,,]> apply)
        {
            var means = apply(batches[batch]);
            for (int i = 0; i < batches[batch].Length; i++)
            {
                indicators[(batch * IndicatorBatch) + i] = formulation.Indicator(batches[batch][i], means, i);
            }
        }
    }

    public Task<Complex[]> EvaluateAsync(FieldEvaluation request, CancellationToken cancellation) =>
        request.RunAsync(cancellation);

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
        return projections.Collect(columns);
    }

    /// <summary>What the patch holds for one mesh.</summary>
    private sealed class Level
    {
        public Level(Formulation formulation, double tolerance, int number, int patchCount, Arena arena)
        {
            (Formulation, Tolerance) = (formulation, tolerance);
            var clusters = Clusters.Of(formulation.Space);
            int[] owned = [.. Enumerable.Range(0, clusters.Count).Take(Shares.Of(clusters.Count, number, patchCount))];
            Blocks = new(clusters, owned, arena);
            Slices =
            [
                .. owned.Select(cluster =>
                    (new KrylovSlice(clusters.Length(cluster)), Offset(cluster)..Offset(cluster + 1))
                ),
            ];
            Length = owned.Sum(clusters.Length);
            int[] elements = formulation.Space.Mesh.ElementsInSpatialOrder;
            Elements = elements[Shares.Of(elements.Length, number, patchCount)];
            Operand = new(2 * Lanes.RoundUp(clusters.Unknowns));
            Products = new(clusters.Unknowns);

            int Offset(int cluster) => clusters.Start(cluster) - clusters.Start(owned[0]);
        }

        public Formulation Formulation { get; }

        public double Tolerance { get; }

        public DenseBlocks Blocks { get; }

        public (KrylovSlice Slice, Range Rows)[] Slices { get; }

        public int Length { get; }

        public int[] Elements { get; }

        public AlignedBuffer<double> Operand { get; }

        public WorkerSums Products { get; }
    }
}
