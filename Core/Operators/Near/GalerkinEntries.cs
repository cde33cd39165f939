using System.Runtime.CompilerServices;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Spaces;
using AbemCluster.Summation;

namespace AbemCluster.Operators.Near;

/// <summary>
/// Assembles blocks of a Galerkin matrix: integrates over the supports, and adds each pair to its unknowns.
/// </summary>
/// <param name="space">The test space, and by default the trial space.</param>
/// <param name="settings">The operator, as its integrals over pairs of elements.</param>
internal sealed class GalerkinEntries(Basis space, IntegralSettings settings) : IBlockEntries
{
    private readonly IRowIntegrator integrator = Integrators.OnSurface(settings, space.Mesh);

    public Basis Trials
    {
        get => field ?? space;
        init;
    }

    public int Sign { get; init; } = 1;

    public void Fill(Range[] rows, Range[] columns, Block block)
    {
        block.Values.Clear();
        Add(rows, columns, block);
    }

    public void FillHalf(Range unknowns, Block block)
    {
        block.Values.Clear();
        AddHalf(unknowns, block);
    }

    public void Add(Range[] rows, Range[] columns, Block block) =>
        Add(new Side(new(space, rows)), new Side(new(Trials, columns)), block);

    public void AddHalf(Range unknowns, Block block)
    {
        var side = new Side(new(space, unknowns));
        Add(side, side, block);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void Scatter(SplitSpan moments, double weight, ReadOnlySpan<Share> shares, SplitSpan row)
    {
        fixed (
            double* real = moments.Real,
                imaginary = moments.Imaginary,
                rowReal = row.Real,
                rowImaginary = row.Imaginary
        )
        {
            for (int element = 0; element < shares.Length; element++)
            {
                nint position = shares[element].Position;
                double factor = weight * shares[element].Weight;
                double re = rowReal[position] + (factor * real[element]),
                    im = rowImaginary[position] + (factor * imaginary[element]);
                (rowReal[position], rowImaginary[position]) = (re, im);
            }
        }
    }

    private void Add(Side tests, Side trials, Block block)
    {
        if (trials.Elements.Length == 0)
        {
            return;
        }

        var (half, testCount, trialCount) = (tests == trials, settings.TestCount, settings.TrialCount);
        integrator.Load(space.Mesh, trials.Elements);
        for (int test = 0; test < tests.Elements.Length; test++)
        {
            int element = tests.Elements[test],
                count = half ? test + 1 : trials.Elements.Length;
            var moments = integrator.Integrate(space.Mesh.Elements[element], count);
            if (half)
            {
                moments.Halve(test);
            }

            for (int i = 0; i < testCount; i++)
            {
                var (position, weight) = tests.Shares(i)[test];
                for (int j = 0; j < trialCount && weight != 0; j++)
                {
                    Scatter(moments[i, j], Sign * weight, trials.Shares(j)[..count], block.Row(position));
                }
            }
        }
    }

    /// <summary>
    /// Where a shape function counts in the block, and its area times its scale; 0 if it is outside, and then anywhere,
    /// so that additions do not queue for one entry.
    /// </summary>
    private readonly record struct Share(int Position, double Weight);

    /// <summary>The elements under the rows or the columns of a block.</summary>
    private sealed class Side
    {
        private readonly Share[] shares;

        public Side(Selection unknowns)
        {
            (Elements, shares) = (
                unknowns.Elements,
                new Share[unknowns.FunctionsPerElement * unknowns.Elements.Length]
            );
            for (int index = 0; index < shares.Length; index++)
            {
                var (_, position, weight) = unknowns.Find(Elements[index % Elements.Length], index / Elements.Length);
                shares[index] = new(position == Selection.Outside ? index % unknowns.Count : position, weight);
            }
        }

        public int[] Elements { get; }

        public ReadOnlySpan<Share> Shares(int function) => shares.AsSpan(function * Elements.Length, Elements.Length);
    }
}
