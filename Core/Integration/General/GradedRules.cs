using System.Collections.Concurrent;

namespace AbemCluster.Integration.General;

/// <summary>
/// Rules on [0, 1] for a polynomial times a wave, with a singularity at a distance e from 0. The substitution
/// t = e sinh u makes the number of Gauss points grow only as ln(1 / e). That number is the least which meets the
/// tolerance on model integrands. An instance serves one thread.
/// </summary>
/// <param name="degree">That of the polynomial.</param>
/// <param name="tolerance">The error allowed on an integrand of size 1.</param>
/// <param name="peaked">Whether a peak of width e may hold the whole integral. If not, it is at worst ln t.</param>
internal sealed class GradedRules(int degree, double tolerance, bool peaked)
{
    /// <summary>Level n has e = 2^(2 - n).</summary>
    private const int Levels = 44;

    /// <summary>Class n has a phase of at most 2^(n / 2 - 3) over the interval.</summary>
    private const int PhaseClasses = 20;

    private const int ReferencePoints = 120;

    private static readonly ConcurrentDictionary<(int, double, bool, int, int), (double, double)[]> Known = new();

    private readonly (double Node, double Weight)[]?[,] rules = new (double, double)[]?[Levels, PhaseClasses];

    /// <summary>The largest phase that the rules follow.</summary>
    public static double LargestPhase => PhaseOf(PhaseClasses - 1);

    public (double Node, double Weight)[] For(double distance, double phase)
    {
        int level = 2 - Math.ILogB(Math.Clamp(distance, Math.ScaleB(1, 3 - Levels), 4)),
            wave = Math.Min(PhaseClasses - 1, (int)Math.Ceiling((2 * Math.Log2(Math.Max(phase, 0.125))) + 6));
        return rules[level, wave] ??= Known.GetOrAdd(
            (degree, tolerance, peaked, level, wave),
            _ => Least(Math.ScaleB(1, 2 - level), PhaseOf(wave))
        );
    }

    private static double PhaseOf(int phaseClass) => Math.Pow(2, (phaseClass / 2.0) - 3);

    private static (double, double)[] Sinh(int count, double distance)
    {
        double end = Math.Asinh(1 / distance);
        return Array.ConvertAll(GaussJacobi.Rule(count), point =>
            (distance * Math.Sinh(end * point.Node), point.Weight * end * distance * Math.Cosh(end * point.Node))
        );
    }

    private (double, double)[] Least(double distance, double phase)
    {
        Complex[] exact = Models(Sinh(ReferencePoints, distance), distance, phase);
        for (int count = 1, passed = 0; ; count++)
        {
            // Two in a row, since one can pass by chance.
            var errors = Models(Sinh(count, distance), distance, phase).Zip(exact, (a, b) => (a - b).Magnitude);
            passed = errors.Max() <= tolerance ? passed + 1 : 0;
            if (passed == 2 || count == ReferencePoints)
            {
                return Sinh(count - 1, distance);
            }
        }
    }

    private Complex[] Models((double Node, double Weight)[] rule, double distance, double phase)
    {
        var sums = new Complex[4];
        foreach (var (t, weight) in rule)
        {
            double r = double.Hypot(t, distance),
                singular = peaked ? t * (t + distance) / (r * r * r) : Math.Log(r * (2.5 - t));
            Complex wave = Complex.FromPolarCoordinates(weight, phase * t);
            sums[0] += singular * wave;
            sums[1] += singular * wave * Math.Pow(1 - t, degree);
            sums[2] += wave * Math.Pow(t, degree) * (t / r);
            sums[3] += wave * Math.Pow(4 * t * (1 - t), degree / 2) / 2;
        }

        return sums;
    }
}
