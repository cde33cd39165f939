using System.Runtime.CompilerServices;
using AbemCluster.Kernels;
using AbemCluster.Parallel;
using AbemCluster.Spaces;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// A patch's part of a symmetric matrix: its near blocks, and the plane-wave sum, which is never stored. The near
/// blocks are multiplied whenever the sum has to wait for other patches.
/// </summary>
internal sealed class MultipoleBlocks(INearBlocks stored, CheckedSum far, int unknowns) : IBlocks
{
    private readonly NearPairs near = far.Near;
    private readonly ThreadSums sums = new(unknowns);
    private readonly double largestOfFar = Bound(far.Near, unknowns);

    public long Bytes => stored.Bytes + far.Bytes;

    public double LargestEntry => Math.Max(stored.LargestEntry, largestOfFar);

    public INearMatrix Near => stored;

    public Task AssembleAsync(CancellationToken cancellation) => stored.AssembleAsync(cancellation);

    /// <summary>The near blocks have all the unknowns of the patch's own cells.</summary>
    public void MarkUnknowns(bool[] touched) => stored.MarkUnknowns(touched);

    public async Task AddProductAsync(Complex[] x, SummationGrid grid, Complex[] product, Collectives patches)
    {
        var backlog = stored.Products(x, grid, sums, patches);
        using (patches.Clock.In(Work.Far))
        {
            await far.SumAsync(x, backlog);
            await far.MeansAsync((cell, means, worker) => Add(cell, means, grid, sums[worker]));
        }

        await backlog.FinishAsync();
        sums.Collect(product);
    }

    /// <summary>A bound for points that are one leaf apart. A loose one would round the products coarsely.</summary>
    private static double Bound(NearPairs near, int unknowns)
    {
        var (functions, rate) = (near.Rows.Functions, near.Wavenumber.Magnitude + (3 / near.Boxes.Side));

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
