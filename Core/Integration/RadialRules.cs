using System.Collections.Concurrent;
using AbemCluster.Hardware;

namespace AbemCluster.Integration;

/// <summary>
/// Rules in t for the cones of a <see cref="DuffyPlan"/>, for any shapes. Their weights hold the volume element.
/// </summary>
internal static class RadialRules
{
    /// <summary>That of a pair which shares no corner.</summary>
    public static readonly (double, double)[] NoCone = [(1, 1)];

    /// <summary>t = u^6 makes ln t smooth enough for Gauss.</summary>
    private const int Grading = 6;

    /// <summary>In the plane, a longer cone is cut into panels of at most this phase.</summary>
    private const double PanelPhase = 4;

    /// <summary>The least t at which a difference of two mapped points still has ten digits.</summary>
    private const double Innermost = 1e-6;

    private static readonly ConcurrentDictionary<PoleKey, (double, double)[]> InSpace = new();
    private static readonly ConcurrentDictionary<GradedKey, (double, double)[]> InPlane = new();

    /// <param name="settings">The integrals.</param>
    /// <param name="shared">The number of shared corners.</param>
    /// <param name="dimension">That of the cones' bases.</param>
    /// <param name="length">A bound on r.</param>
    /// <param name="mapDegree">The degree that a curved map adds to that of the shape functions.</param>
    /// <param name="tight">
    /// Whether the degrees of the shapes, the wave and the map add as squares. The product of their highest terms is
    /// far below the tolerance.
    /// </param>
    public static (double Node, double Weight)[] For(
        IntegralSettings settings,
        int shared,
        int dimension,
        double length,
        int mapDegree = 0,
        bool tight = false
    )
    {
        double phase = settings.Wave.Modulus * length;
        int panels = settings.Wave.Dimension == 2 ? 1 + (int)(phase / PanelPhase) : 1,
            ofShapes = settings.Test.Degree + settings.Trial.Degree,
            ofWave = DuffyPlan.WaveDegree(phase / panels, settings.Tolerance),
            degree =
                tight && settings.Wave.Dimension == 3
                    ? (int)Math.Ceiling(double.Hypot(ofShapes, double.Hypot(ofWave, mapDegree)))
                    : ofShapes + ofWave + mapDegree,
            count = (degree / 2) + 1;

        // In 3D, G is a smooth function over t, and a double layer's kernel one over t^2. On an element with itself,
        // the height is of order t^2, which leaves 1 / t. The kernel of W's slope is odd, so opposite cones leave the
        // same.
        int pole = settings.HasSlope && dimension > 1 ? 2 : 1;
        return settings.Wave.Dimension == 3
            ? InSpace.GetOrAdd(new(shared, dimension, count, pole), WithPole)
            : InPlane.GetOrAdd(new(shared, dimension, count, panels, (int)-Math.Log10(settings.Tolerance)), Graded);
    }

    /// <summary>
    /// A graded rule for integrands that take x - y as a difference of mapped points, which is lost in rounding at the
    /// smallest t. Below <see cref="Innermost"/>, the integrand times t^dimension is taken to be a + b ln t, fitted at
    /// that node and at twice it. That errs by about the square of the node.
    /// </summary>
    public static (double Node, double Weight)[] AwayFromApex((double Node, double Weight)[] rule, int dimension)
    {
        double atFirst = 0,
            atSecond = 0;
        foreach (var (t, weight) in rule.Where(point => point.Node < Innermost))
        {
            double share = Math.Log2(t / Innermost);
            atFirst += weight * (1 - share) * Math.Pow(Innermost / t, dimension);
            atSecond += weight * share * Math.Pow(2 * Innermost / t, dimension);
        }

        return [(Innermost, atFirst), (2 * Innermost, atSecond), .. rule.Where(point => point.Node >= Innermost)];
    }

    private static (double, double)[] WithPole(PoleKey key) =>
        [
            .. GaussJacobi
                .Rule(key.Count + key.Pole - 1, key.Shared - 1, key.Dimension - key.Pole)
                .Select(point => (point.Node, point.Weight * Math.Pow(point.Node, key.Pole))),
        ];

    private static (double, double)[] Graded(GradedKey key)
    {
        var (shared, dimension, count, panels, digits) = key;
        var graded = GaussJacobi
            .Rule(Lanes.RoundUp((2 * count) + digits + 4, 4))
            .Select(point =>
                (
                    Node: Math.Pow(point.Node, Grading),
                    Weight: point.Weight * Grading * Math.Pow(point.Node, Grading - 1)
                )
            );
        var even =
            from panel in Enumerable.Range(1, panels - 1)
            from point in GaussJacobi.Rule(count + (digits / 2))
            select (Node: panel + point.Node, point.Weight);
        return
        [
            .. from point in graded.Concat(even)
            let t = point.Node / panels
            select (t, point.Weight / panels * Math.Pow(1 - t, shared - 1) * Math.Pow(t, dimension)),
        ];
    }

    private readonly record struct PoleKey(int Shared, int Dimension, int Count, int Pole);

    private readonly record struct GradedKey(int Shared, int Dimension, int Count, int Panels, int Digits);
}
