using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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
        for (int row = 0; row < combinations.Count; row++)
        {
            tested[unknowns + row] = combinations.RowTimes(row, tested);
        }

        for (int function = 0; function < tested.Length; function++)
        {
            corrections[function] = weights[function] * tested[function];
        }

        foreach (var (first, second, weight) in CollectionsMarshal.AsSpan(differences))
        {
            Complex correction = ComplexVectors.Times(weight, tested[first] - tested[second]);
            corrections[first] += correction;
            corrections[second] -= correction;
        }

        for (int row = combinations.Count - 1; row >= 0; row--)
        {
            Complex correction = corrections[unknowns + row];
            foreach (var (function, factor) in combinations[row])
            {
                corrections[function] += ComplexVectors.Times(factor, correction);
            }
        }

        return corrections[..unknowns];
    }
}
