using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;

namespace AbemCluster.Integration;

/// <summary>
/// Picks the cheapest rule that integrates the kernel over a simplex to a tolerance, from k h and distance.
/// </summary>
internal sealed class RuleSelector
{
    public const int None = -1;

    /// <summary>The error series diverges as radius / distance reaches 1.</summary>
    private const double Closest = 0.9;

    private static readonly ConcurrentDictionary<(int, Shape, double, double), RuleSelector> Known = new();

    /// <summary>Per rule, 1 / limit^2 for radius / distance and for k radius, each taken alone.</summary>
    private readonly (double Source, double Wave)[] demands;
    private readonly (float Source, float Wave)[] singleDemands;

    private RuleSelector(int dimension, Shape shape, double tolerance, double slopeWeight)
    {
        Rules = Integration.Rules.Of(dimension);
        demands = dimension == 0 ? [(0, 0)] : Array.ConvertAll(Rules, Demands);
        singleDemands = Array.ConvertAll(demands, demand => ((float)demand.Source, (float)demand.Wave));
        PointCounts = Array.ConvertAll(Rules, rule => rule.Points.Length);

        (double, double) Demands(Rule rule)
        {
            RuleError whole = RuleError.Of(rule, slopeWeight < 1 ? Shape.Constant : shape),
                shaped = RuleError.Of(rule, shape);
            return (
                rule.Degree < shape.Degree
                    ? double.PositiveInfinity
                    : Demand(x => Math.Max(whole.OnSource(x), slopeWeight * shaped.OnSource(x)), Closest, tolerance),
                Demand(x => Math.Max(whole.OnWave(x), slopeWeight * shaped.OnWave(x)), 100, tolerance)
            );
        }
    }

    public Rule[] Rules { get; }

    public int[] PointCounts { get; }

    /// <summary>For the slope's weight, see <see cref="IntegralSettings.SlopeWeight"/>.</summary>
    public static RuleSelector For(int dimension, Shape shape, double tolerance, double slopeWeight = 1) =>
        Known.GetOrAdd((dimension, shape, tolerance, slopeWeight), static key =>
            new(key.Item1, key.Item2, key.Item3, key.Item4)
        );

    /// <summary>The index in <see cref="Rules"/>, or <see cref="None"/> if the simplex has to be cut.</summary>
    /// <param name="radius">The radius of the simplex.</param>
    /// <param name="distance">From its centroid to the nearest source, or a lower bound for that.</param>
    /// <param name="wavenumber">k.</param>
    /// <param name="bend">
    /// <see cref="ElementMap.Bend(double, double)"/>, which radius / distance counts as at least.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Select(double radius, double distance, double wavenumber, double bend = 0)
    {
        if (distance <= radius)
        {
            return None;
        }

        // The two errors are a quarter turn out of phase, so their shares add as squares.
        double closeness = double.MaxNative(radius / distance, bend),
            phase = radius * wavenumber;

        // On curved elements one point errs to the same side everywhere, so its errors would add up.
        for (int rule = bend > 0 ? 1 : 0; rule < demands.Length; rule++)
        {
            if ((closeness * closeness * demands[rule].Source) + (phase * phase * demands[rule].Wave) <= 1)
            {
                return rule;
            }
        }

        return None;
    }

    /// <summary>The same choice in each lane, among the rules up to <paramref name="last"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> Select(Vector<float> radius, Vector<float> distance, float wavenumber, int last)
    {
        Vector<float> closeness = radius / distance,
            phase = radius * wavenumber;
        (closeness, phase) = (closeness * closeness, phase * phase);
        Vector<int> rules = default,
            open = Vector<int>.AllBitsSet;
        foreach (ref readonly var demand in singleDemands.AsSpan(0, last + 1))
        {
            var share = Vector.MultiplyAddEstimate(closeness, new(demand.Source), phase * demand.Wave);
            open &= Vector.GreaterThan(share, Vector<float>.One);
            rules -= open;
        }

        return rules | open | Vector.LessThanOrEqual(distance, radius);
    }

    /// <summary>The least distance, in radii, at which a rule is selected for a simplex with this k radius.</summary>
    public double LeastDistance(int rule, double phase) =>
        Math.Sqrt(demands[rule].Source / (1 - (phase * phase * demands[rule].Wave)));

    /// <summary>The rule for a plane wave over an element of any size.</summary>
    public Rule ForWave(in Simplex element, ElementMap map, double wavenumber)
    {
        return Select(element.Radius, double.PositiveInfinity, wavenumber, map.Bend(element)) is var rule and not None
            ? Rules[rule]
            : Integration.Rules.Gauss(
                element.Dimension,
                10 + (int)(element.Radius * (Math.Abs(wavenumber) + (10 / map.SmoothLength(element))))
            );
    }

    /// <summary>
    /// 1 / x^2 for the largest x at which an increasing error meets the tolerance, by bisection of its logarithm.
    /// </summary>
    private static double Demand(Func<double, double> error, double largest, double tolerance)
    {
        double low = 1e-16,
            high = largest;
        for (int step = 0; step < 16; step++)
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = error(middle) <= tolerance ? (middle, high) : (low, middle);
        }

        return 1 / (low * low);
    }
}
