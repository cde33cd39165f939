using System.Runtime.CompilerServices;
using AbemCluster.Parallel;
using AbemCluster.Spaces;

namespace AbemCluster.Summation.Multipole;

/// <summary>The part of a symmetric matrix that is never stored: the plane-wave sum between the cells' points.</summary>
internal sealed class PlaneWaveBlocks(CheckedSum far, ThreadSums sums) : IBlocks
{
    private readonly NearPairs near = far.Near;

    public long Bytes => far.Bytes;

    /// <summary>A generous bound, for functions of many cells in leaves that are one leaf apart.</summary>
    public double LargestEntry { get; } = Bound(far.Near);

    public Task AssembleAsync(CancellationToken cancellation) => Task.CompletedTask;

    public async Task MultiplyAsync(Complex[] x, SummationGrid grid, CancellationToken cancellation)
    {
        await far.SumAsync(x, cancellation).ConfigureAwait(false);
        await far.MeansAsync((cell, means, worker) => Add(cell, means, grid, sums[worker]), cancellation)
            .ConfigureAwait(false);
    }

    public void Collect(Complex[] product) => sums.Collect(product);

    private static double Bound(NearPairs near)
    {
        const double MostCells = 100;
        var (functions, rate, largest) = (near.Rows.Functions, Math.Abs(near.Wavenumber) + (3 / near.Boxes.Side), 0.0);
        for (int cell = 0; cell < near.Rows.Cells.Length; cell++)
        {
            for (int function = 0; function < functions.Count; function++)
            {
                largest = Math.Max(largest, functions[cell, function].Weight * (function < functions.SlopeCount ? rate : 1));
            }
        }

        return MostCells * largest * largest / near.Boxes.Side;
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
