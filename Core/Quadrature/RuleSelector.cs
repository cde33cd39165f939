using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace AbemCluster.Quadrature;

/// <summary>
/// Picks the cheapest rule that integrates the kernel over a simplex to a tolerance, from k h and distance.
/// </summary>
internal sealed class RuleSelector
{
    public const int None = -1;

    /// <summary>The error series diverges as radius / distance reaches 1.</summary>
    private const double Closest = 0.9;

    private static readonly ConcurrentDictionary<(int, Shape, double), RuleSelector> Known = new();

    /// <summary>Per rule, 1 / limit^2 for radius / distance and for k radius, each taken alone.</summary>
    private readonly (double Source, double Wave)[] demands;

    private RuleSelector(int dimension, Shape shape, double tolerance)
    {
        Rules = Quadrature.Rules.Of(dimension);
        demands =
            dimension == 0
                ? [(0, 0)]
                :
                [
                    .. Rules
                        .Select(rule => RuleError.Of(rule, shape))
                        .Select(error =>
                            (
                                Math.Pow(Limit(error.OnSource, Closest, tolerance), -2),
                                Math.Pow(Limit(error.OnWave, 100, tolerance), -2)
                            )
                        ),
                ];
    }

    public Rule[] Rules { get; }

    public static RuleSelector For(int dimension, Shape shape, double tolerance) =>
        Known.GetOrAdd((dimension, shape, tolerance), static key => new(key.Item1, key.Item2, key.Item3));

    /// <summary>One selector for each dimension of simplex.</summary>
    public static RuleSelector[] For(Shape shape, double tolerance) =>
        [.. Enumerable.Range(0, 3).Select(dimension => For(dimension, shape, tolerance))];

    /// <summary>The index in <see cref="Rules"/>, or <see cref="None"/> if the simplex has to be cut.</summary>
    /// <param name="radius">The radius of the simplex.</param>
    /// <param name="distance">From its centroid to the nearest source, or a lower bound for that.</param>
    /// <param name="wavenumber">k.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Select(double radius, double distance, double wavenumber)
    {
        if (distance <= radius)
        {
            return None;
        }

        // The two errors are a quarter turn out of phase, so their shares add as squares.
        double closeness = radius / distance,
            phase = radius * wavenumber;
        for (int rule = 0; rule < demands.Length; rule++)
        {
            if ((closeness * closeness * demands[rule].Source) + (phase * phase * demands[rule].Wave) <= 1)
            {
                return rule;
            }
        }

        return None;
    }

    /// <summary>The rule for a plane wave over a triangle of any size.</summary>
    public Rule ForWave(double radius, double wavenumber) =>
        Select(radius, double.PositiveInfinity, wavenumber) is var rule and not None
            ? Rules[rule]
            : Quadrature.Rules.CollapsedTriangle(10 + (int)Math.Abs(radius * wavenumber));

    /// <summary>
    /// The largest argument at which an increasing error meets the tolerance, by bisection of its logarithm.
    /// </summary>
    private static double Limit(Func<double, double> error, double largest, double tolerance)
    {
        double low = 1e-16,
            high = largest;
        for (int step = 0; step < 16; step++)
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = error(middle) <= tolerance ? (middle, high) : (low, middle);
        }

        return low;
    }
}
