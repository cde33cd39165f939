using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Solvers;

/// <summary>
/// This patch's rows of GMRES's orthonormal basis V, and of the vector w that is being made orthogonal to it. Vectors
/// are slices. Each projection is one pass over the basis and one exchange, however long the basis is.
/// </summary>
/// <param name="partition">The slices.</param>
/// <param name="arena">Holds the basis.</param>
/// <param name="inSingle">Whether V is stored in single precision. Sums are in double all the same.</param>
internal sealed class KrylovBasis(Partition partition, Arena arena, bool inSingle)
{
    private readonly Rows[] runs = Array.ConvertAll(partition.Runs, run => new Rows(run, arena, inSingle));

    /// <summary>A basis that is orthogonal up to this changes a residual's norm by about as much, relatively.</summary>
    private double NearlyOrthogonal => inSingle ? 1e-4 : 1e-8;

    public int Count { get; private set; }

    /// <summary>The columns' memory is kept for the next basis.</summary>
    public void Clear() => Count = 0;

    /// <summary>
    /// Appends the part of w that is orthogonal to V, by classical Gram-Schmidt, which is checked and repeated if need
    /// be. It overwrites w.
    /// </summary>
    /// <returns>The coordinates of w in the longer basis. Also the norm of z, which saves an exchange.</returns>
    public async Task<(Complex[] Coordinates, double NormOfZ)> ExtendAsync(Complex[] w, Memory<Complex> z)
    {
        var (coordinates, normOfZ) = await ProjectAsync(rows => rows.Load(w), z);
        var (left, norm) = await SubtractAsync(coordinates);
        if (ComplexVectors.ScalarNorm(left) > NearlyOrthogonal * norm)
        {
            ComplexVectors.Add(coordinates, left);
            (_, norm) = await SubtractAsync(left);
        }

        await WorkerPool.ForAsync(runs.Length, (run, _) => runs[run].Store(Count, norm > 0 ? 1 / norm : 0));
        Count++;
        return ([.. coordinates, norm], normOfZ);

        Task<(Complex[], double)> SubtractAsync(Complex[] h) => ProjectAsync(rows => rows.Add(h, -1, w), w);
    }

    /// <summary>Overwrites a slice with V y.</summary>
    public Task CombineAsync(Complex[] y, Complex[] slice) =>
        WorkerPool.ForAsync(runs.Length, (run, _) => runs[run].Combine(y, slice));

    /// <summary>Updates w, and returns V^H w and the norm of another vector.</summary>
    private async Task<(Complex[], double)> ProjectAsync(Action<Rows> update, Memory<Complex> measured)
    {
        Complex[] totals = await partition.SumAsync(Count + 1, Fill);
        return (totals[..Count], Math.Sqrt(totals[Count].Real));

        void Fill(int run, Complex[] sums)
        {
            update(runs[run]);
            runs[run].Project(sums.AsSpan(0, Count));
            sums[Count] = ComplexVectors.SquaredNorm(measured.Span[partition.Runs[run]]);
        }
    }

    /// <summary>One run of rows, with real and imaginary parts apart.</summary>
    private sealed unsafe class Rows(Range run, Arena arena, bool inSingle)
    {
        private readonly List<nint> basis = [];
        private readonly double[] working = new double[2 * Lanes.RoundUp(run.Length)];

        public void Load(Complex[] w) => ComplexVectors.Split(w.AsSpan(run), new(working));

        /// <summary>Makes a multiple of w a column.</summary>
        public void Store(int column, double factor)
        {
            if (column == basis.Count)
            {
                basis.Add(
                    inSingle ? (nint)arena.Take<float>(working.Length) : (nint)arena.Take<double>(working.Length)
                );
            }

            TensorPrimitives.Multiply(working, factor, working);
            if (inSingle)
            {
                Conversion.Narrow(working, (float*)basis[column]);
            }
            else
            {
                working.CopyTo(new Span<double>((double*)basis[column], working.Length));
            }
        }

        public void Project(Span<Complex> sums)
        {
            for (int column = 0; column < sums.Length; column++)
            {
                sums[column] = inSingle
                    ? StoredRows.Dot((float*)basis[column], new(working), conjugate: true)
                    : StoredRows.Dot((double*)basis[column], new(working), conjugate: true);
            }
        }

        public void Combine(Complex[] y, Complex[] result)
        {
            Array.Clear(working);
            Add(y, 1, result);
        }

        /// <summary>w += sign V y, and then copies w into the result.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(Complex[] y, int sign, Complex[] result)
        {
            var w = new SplitSpan(working);
            for (int column = 0; column < y.Length; column++)
            {
                if (y[column] == 0)
                {
                    continue;
                }

                if (inSingle)
                {
                    StoredRows.AddMultiple(w, ComplexVectors.Times(sign, y[column]), (float*)basis[column]);
                }
                else
                {
                    StoredRows.AddMultiple(w, ComplexVectors.Times(sign, y[column]), (double*)basis[column]);
                }
            }

            var own = result.AsSpan(run);
            for (int i = 0; i < own.Length; i++)
            {
                own[i] = w[i];
            }
        }
    }
}
