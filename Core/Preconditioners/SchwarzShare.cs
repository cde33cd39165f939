using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Spaces;

namespace AbemCluster.Preconditioners;

/// <summary>
/// One patch's part of an <see cref="AdditiveSchwarz"/> sum. It has the functions that are made of its own unknowns.
/// The few that span several patches are common, and every patch sums those itself. Each sum has the terms and the
/// order that it has on a single patch.
/// </summary>
/// <param name="space">The basis, whose functions come first.</param>
/// <param name="combinations">What each later function is made of.</param>
/// <param name="weights">The weight of each function.</param>
internal sealed class SchwarzShare(PatchSpace space, SparseRows combinations, Complex[] weights)
{
    private readonly int unknowns = space.Basis.Count;
    private readonly Collectives patches = space.Patches;
    private readonly Complex[] tested = new Complex[weights.Length],
        corrections = new Complex[weights.Length];

    /// <summary>The own and the common functions, in increasing order.</summary>
    public required int[] Summed { get; init; }

    /// <summary>The own functions that are combinations.</summary>
    public required int[] Own { get; init; }

    public required int[] Common { get; init; }

    /// <summary>For each patch, its functions that others need.</summary>
    public required int[][] Shared { get; init; }

    /// <summary>Those that have an own or a common function in them.</summary>
    public required (int First, int Second, double Weight)[] Differences { get; init; }

    /// <summary>All patches call this, with their slices of a residual.</summary>
    /// <returns>
    /// A local vector that has its own entries, and more entries after those. The next call changes it.
    /// </returns>
    public async Task<Complex[]> ApplyAsync(Complex[] residual)
    {
        space.Spread(residual, tested);
        Test(Own);
        Complex[] values = await patches.AllGatherAsync(
            Array.ConvertAll(Shared[patches.Rank], function => tested[function]),
            Array.ConvertAll(Shared, list => list.Length)
        );
        int next = 0;
        Array.ForEach(Shared, list => Array.ForEach(list, function => tested[function] = values[next++]));
        Test(Common);
        Correct();
        return corrections;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Test(int[] functions)
    {
        var tests = ComplexVectors.Pairs(tested);
        foreach (int function in functions)
        {
            var sum = Vector128<double>.Zero;
            foreach (ref readonly var entry in combinations[function - unknowns])
            {
                sum += entry.Value * tests[entry.Column];
            }

            tests[function] = sum;
        }
    }

    /// <summary>It also adds to other patches' functions, whose sums nobody reads here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Correct()
    {
        Span<Vector128<double>> tests = ComplexVectors.Pairs(tested),
            sums = ComplexVectors.Pairs(corrections);
        foreach (int function in Summed)
        {
            sums[function] = ComplexVectors.Times(weights[function], tests[function]);
        }

        foreach (ref readonly var pair in Differences.AsSpan())
        {
            var correction = pair.Weight * (tests[pair.First] - tests[pair.Second]);
            sums[pair.First] += correction;
            sums[pair.Second] -= correction;
        }

        for (int place = Summed.Length - 1; place >= 0 && Summed[place] >= unknowns; place--)
        {
            var correction = sums[Summed[place]];
            foreach (ref readonly var entry in combinations[Summed[place] - unknowns])
            {
                sums[entry.Column] += entry.Value * correction;
            }
        }
    }
}
