using System.Runtime.CompilerServices;
using AbemCluster.Kernels;
using AbemCluster.Parallel;
using AbemCluster.Spaces;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// The part of a symmetric matrix that is never stored: the plane-wave sum between the cells' points.
/// </summary>
internal sealed class PlaneWaveBlocks(CheckedSum far, ThreadSums sums) : IBlocks
{
    private readonly NearPairs near = far.Near;

    public long Bytes => far.Bytes;

    /// <summary>A bound for points that are one leaf apart. A loose one would round the products coarsely.</summary>
    public double LargestEntry { get; } = Bound(far.Near, sums.Length);

    public Task AssembleAsync(CancellationToken cancellation) => Task.CompletedTask;

    public async Task MultiplyAsync(Complex[] x, SummationGrid grid, CancellationToken cancellation)
    {
        await far.SumAsync(x, cancellation);
        await far.MeansAsync((cell, means, worker) => Add(cell, means, grid, sums[worker]), cancellation);
    }

    public void Collect(Complex[] product) => sums.Collect(product);

    private static double Bound(NearPairs near, int unknowns)
    {
        var (functions, rate) = (near.Rows.Functions, Math.Abs(near.Wavenumber) + (3 / near.Boxes.Side));

        // The integral of each unknown's function. Bernstein polynomials all have the same mean.
        var integrals = new double[unknowns];
        for (int cell = 0; cell < near.Rows.Cells.Length; cell++)
        {
            for (int function = 0; function < functions.Count; function++)
            {
                if (functions[cell, function] is (var unknown and not Space.NoUnknown, var weight))
                {
                    integrals[unknown] +=
                        function < functions.SlopeCount
                            ? weight * rate / functions.SlopeCount
                            : weight / functions.ValueCount;
                }
            }
        }

        return SphericalWave.Factor * Math.Pow(integrals.Max(), 2) / near.Boxes.Side;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int cell, ReadOnlySpan<Complex> means, SummationGrid grid, Complex[] own)
    {
        for (int function = 0; function < means.Length; function++)
        {
            if (near.Rows.Functions[cell, function] is (var unknown and not Space.NoUnknown, var weight))
            {
                own[unknown] += grid.Round(weight * means[function].Real, weight * means[function].Imaginary);
            }
        }
    }
}
