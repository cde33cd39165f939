using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using AbemCluster.Hardware;
using AbemCluster.Spaces;

namespace AbemCluster.Preconditioners;

/// <summary>
/// B r = sum of weight f (f.r), over some functions f and some differences of two. The first functions are the basis,
/// and each later one is a short combination of earlier ones, so a product costs linear time.
/// </summary>
internal sealed class AdditiveSchwarz(int unknowns)
{
    private readonly SparseRows combinations = new();
    private readonly List<Complex> weights = [.. new Complex[unknowns]];
    private readonly List<(int First, int Second, double Weight)> differences = [];
    private Complex[] tested = [],
        corrections = [];

    /// <summary>Returns the new function's number.</summary>
    public int Combine(params ReadOnlySpan<SparseEntry> functions)
    {
        combinations.Add(functions);
        weights.Add(0);
        return weights.Count - 1;
    }

    public void Weigh(int function, Complex weight) => weights[function] += weight;

    public void WeighDifference(int first, int second, double weight) => differences.Add((first, second, weight));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex[] Apply(Complex[] residual)
    {
        if (tested.Length != weights.Count)
        {
            (tested, corrections) = (new Complex[weights.Count], new Complex[weights.Count]);
        }

        residual.CopyTo(tested, 0);
        Span<Vector128<double>> tests = ComplexVectors.Pairs(tested),
            sums = ComplexVectors.Pairs(corrections);
        for (int row = 0; row < combinations.Count; row++)
        {
            var sum = Vector128<double>.Zero;
            foreach (ref readonly var entry in combinations[row])
            {
                sum += entry.Value * tests[entry.Column];
            }

            tests[unknowns + row] = sum;
        }

        ReadOnlySpan<Complex> factors = CollectionsMarshal.AsSpan(weights);
        for (int function = 0; function < tests.Length; function++)
        {
            sums[function] = ComplexVectors.Times(factors[function], tests[function]);
        }

        foreach (ref readonly var pair in CollectionsMarshal.AsSpan(differences))
        {
            var correction = pair.Weight * (tests[pair.First] - tests[pair.Second]);
            sums[pair.First] += correction;
            sums[pair.Second] -= correction;
        }

        for (int row = combinations.Count - 1; row >= 0; row--)
        {
            var correction = sums[unknowns + row];
            foreach (ref readonly var entry in combinations[row])
            {
                sums[entry.Column] += entry.Value * correction;
            }
        }

        return corrections[..unknowns];
    }
}
