using System.Runtime.CompilerServices;
using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Solvers;

/// <summary>
/// This patch's rows of GMRES's orthonormal basis V, and of the vector w that is being made orthogonal to it. Vectors
/// are slices. Each step is one pass over the basis and at most one exchange, however long the basis is.
/// </summary>
/// <param name="partition">The slices.</param>
/// <param name="arena">Holds the basis.</param>
/// <param name="inSingle">Whether V is stored in single precision. Sums are in double all the same.</param>
internal sealed class KrylovBasis(Partition partition, Arena arena, bool inSingle)
{
    private readonly Rows[] runs = Array.ConvertAll(partition.Runs, run => new Rows(run, arena, inSingle));

    /// <summary>A basis that is orthogonal up to this changes a residual's norm by about as much, relatively.</summary>
    public double NearlyOrthogonal => inSingle ? 1e-4 : 1e-8;

    /// <summary>Makes v the last of so many columns, sets w, and returns V^H w.</summary>
    /// <returns>Also the norm of z, which saves an exchange of its own.</returns>
    public Task<(Complex[] Projection, double NormOfZ)> AppendAndProjectAsync(
        int columns,
        Complex[] v,
        Complex[] w,
        Memory<Complex> z,
        CancellationToken cancellation
    ) => ProjectAsync(columns, rows => rows.Load(columns, v, w), z, cancellation);

    /// <summary>Subtracts V h from w and copies w out. Returns what is left of V^H w, and the norm of w.</summary>
    public Task<(Complex[] Projection, double Norm)> SubtractAsync(
        Complex[] h,
        Complex[] w,
        CancellationToken cancellation
    ) => ProjectAsync(h.Length, rows => rows.Add(h, -1, w), w, cancellation);

    /// <summary>V y.</summary>
    public async Task<Complex[]> CombineAsync(Complex[] y)
    {
        var sum = new Complex[partition.Slice.Length];
        await WorkerPool.ForAsync(runs.Length, (run, _) => runs[run].Combine(y, sum)).ConfigureAwait(false);
        return sum;
    }

    private async Task<(Complex[], double)> ProjectAsync(
        int columns,
        Action<Rows> update,
        Memory<Complex> measured,
        CancellationToken cancellation
    )
    {
        Complex[] totals = await partition.SumAsync(columns + 1, Fill, cancellation).ConfigureAwait(false);
        return (totals[..columns], Math.Sqrt(totals[columns].Real));

        void Fill(int run, Complex[] sums)
        {
            update(runs[run]);
            runs[run].Project(sums.AsSpan(0, columns));
            sums[columns] = ComplexVectors.SquaredNorm(measured.Span[partition.Runs[run]]);
        }
    }

    /// <summary>One run of rows, with real and imaginary parts apart. Columns are kept for the next solve.</summary>
    private sealed unsafe class Rows(Range run, Arena arena, bool inSingle)
    {
        private readonly List<nint> basis = [];
        private readonly double[] working = new double[2 * Lanes.RoundUp(run.Length)];

        public void Load(int columns, Complex[] v, Complex[] w)
        {
            if (columns > basis.Count)
            {
                basis.Add(
                    inSingle ? (nint)arena.Take<float>(working.Length) : (nint)arena.Take<double>(working.Length)
                );
            }

            ComplexVectors.Split(v.AsSpan(run), new(working));
            if (inSingle)
            {
                Conversion.Narrow(working, (float*)basis[columns - 1]);
            }
            else
            {
                working.CopyTo(new Span<double>((double*)basis[columns - 1], working.Length));
            }

            ComplexVectors.Split(w.AsSpan(run), new(working));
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
