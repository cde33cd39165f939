using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;

namespace AbemCluster.Quadrature;

/// <summary>
/// G over any segment or triangle and any triangle, at a cost that stays bounded as they close in on each other: thin
/// bodies, sharp wedges, slivers. The rough part of G is integrated in closed form in y and adaptively in x, and the
/// remainder by a product rule.
/// </summary>
internal sealed class SubtractionIntegrator<TLanes>(IntegralSettings settings) : IPairIntegrator
    where TLanes : struct, ILanes<TLanes, double>
{
    private const int RemainderDegree = 12;

    /// <summary>
    /// The remainder's kink is k^4 r^3 / 24, and its rule leaves about 1e-5 (k radius)^4 of the integral.
    /// </summary>
    private readonly double largestRadius =
        Math.Min(2, Math.Pow(1e5 * settings.Tolerance, 0.25)) / Math.Abs(settings.Wavenumber);
    private readonly CellPair<GreenRemainder, TLanes, double> remainder = new(settings);
    private readonly Rule[] remainderRules =
    [
        .. Enumerable.Range(0, 3).Select(dimension => Rules.OfDegree(dimension, RemainderDegree)),
    ];

    private PairMoments result;

    public ReadOnlySpan<Complex> Integrate(scoped in Simplex test, scoped in Simplex trial)
    {
        result = default;
        Add(ref result, Cell.Whole(test), Cell.Whole(trial));
        return result[..settings.MomentCount];
    }

    private void Add(ref PairMoments moments, in Cell test, in Cell trial)
    {
        // The adaptive rule could overlook a source much smaller than its cell.
        if (test.Simplex.Radius > Math.Min(largestRadius, 2 * trial.Simplex.Radius))
        {
            Add(ref moments, test.Half(0), trial);
            Add(ref moments, test.Half(1), trial);
        }
        else if (trial.Simplex.Radius > largestRadius)
        {
            Add(ref moments, test, trial.Half(0));
            Add(ref moments, test, trial.Half(1));
        }
        else
        {
            PairMoments means = default;
            remainder.Place(test.Simplex, trial.Simplex, remainderRules[test.Simplex.Dimension], remainderRules[2]);
            remainder.Means(1, test.Share * trial.Share, ref means);
            AddRoughPart(ref means, test.Simplex, trial.Simplex, SphericalWave.Factor * test.Share * trial.Share);
            MomentSum.Add(ref moments, ref means, settings, [test.A, test.B, test.C], [trial.A, trial.B, trial.C]);
        }
    }

    private void AddRoughPart(ref PairMoments means, in Simplex test, in Simplex trial, double weight)
    {
        var rough = RoughPart.Means(test, trial, settings.Wavenumber, settings.Tolerance);
        for (int i = 0; i < 3; i++)
        {
            for (int j = 0; j < 3; j++)
            {
                means[(i % settings.Test.Count * settings.Trial.Count) + (j % settings.Trial.Count)] +=
                    weight * rough[i][j];
            }
        }
    }
}
