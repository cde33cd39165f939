using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AbemCluster.Hardware;

namespace AbemCluster.Summation.Multipole;

/// <summary>Adds the <see cref="NearPairs"/> to a product, and drops them. An instance serves one thread.</summary>
internal sealed class UnstoredNearBlocks(NearRows rows, UnstoredProduct product)
{
    private readonly INearRow row = rows.Create();
    private readonly CellFunctions ofTests = rows.Pairs.Rows.Functions,
        ofTrials = rows.Pairs.Columns.Functions;
    private readonly List<NearPair> pairs = [];

    /// <summary>
    /// Adds the means on a cell, in the order of its <see cref="CellFunctions"/>, to a product's values.
    /// </summary>
    public static void AddMeans(
        UnstoredProduct product,
        CellFunctions functions,
        int operand,
        int test,
        ReadOnlySpan<Complex> means
    )
    {
        var values = product.Values[operand].AsSpan((test - product.Tests.Start.Value) * means.Length, means.Length);
        ComplexVectors.Add(values[..functions.ValueCount], means[functions.SlopeCount..]);
        ComplexVectors.Add(values[functions.ValueCount..], means[..functions.SlopeCount]);
    }

    /// <param name="tests">A leaf of the rows.</param>
    /// <param name="unknowns">The columns of its near blocks.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Range tests, Range[] unknowns)
    {
        int[] trials = product.Matrix.Space.Support(unknowns);
        Span<Complex> means = stackalloc Complex[ofTests.Count];
        int end = Math.Min(tests.End.Value, product.Tests.End.Value);
        for (int test = Math.Max(tests.Start.Value, product.Tests.Start.Value); test < end; test++)
        {
            WorkerPool.ThrowIfCancelled();
            pairs.Clear();
            foreach (int trial in trials)
            {
                rows.Pairs.AddIfNear(test, trial, pairs);
            }

            var blocks = row.Blocks(test, CollectionsMarshal.AsSpan(pairs));
            for (int operand = 0; operand < product.Operands.Length; operand++)
            {
                Multiply(blocks, unknowns, product.Operands[operand], means);
                AddMeans(product, ofTests, operand, test, means);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Holds(Range[] runs, int unknown)
    {
        foreach (var run in runs)
        {
            if (unknown < run.End.Value)
            {
                return unknown >= run.Start.Value;
            }
        }

        return false;
    }

    /// <summary>A cell's other functions belong to blocks of low rank, or to none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(ReadOnlySpan<Complex> blocks, Range[] unknowns, Complex[] operand, Span<Complex> means)
    {
        means.Clear();
        foreach (var pair in pairs)
        {
            for (int j = 0; j < ofTrials.Count; j++)
            {
                if (ofTrials[pair.Trial, j] is var (unknown, weight) && Holds(unknowns, unknown))
                {
                    Complex coefficient = ComplexVectors.Times(weight, operand[unknown]);
                    for (int i = 0; i < means.Length; i++)
                    {
                        means[i] += blocks[(i * ofTrials.Count) + j] * coefficient;
                    }
                }
            }

            blocks = blocks[(means.Length * ofTrials.Count)..];
        }
    }
}
