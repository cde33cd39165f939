using System.Runtime.CompilerServices;

namespace AbemCluster.Geometry.Smoothing;

/// <summary>
/// The surface near a vertex, as a quadratic or cubic height over a plane that fits other vertices by least squares. It
/// is exact on a sphere. A curvature that the points leave open is taken to be zero, so a strip from rim to rim stays
/// straight.
/// </summary>
internal sealed class HeightFit
{
    public const int Quadratic = 5,
        Cubic = 9;

    /// <summary>On x, y, x^2, xy, y^2 and the cubic terms, where y runs along the bent edges.</summary>
    private static readonly double[] Penalties = [1e-10, 1e-10, 1e-7, 1e-5, 1e-4, 1e-6, 1e-6, 1e-6, 1e-6];

    /// <summary>The gradients of x, y and the height. The first two are scaled so that the points reach to 1.</summary>
    private readonly Point3 across,
        along,
        up;

    private readonly double[] coefficients;

    /// <param name="fan">The triangles at the vertex.</param>
    /// <param name="points">Other vertices, relative to that one.</param>
    /// <param name="terms"><see cref="Quadratic"/> or <see cref="Cubic"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public HeightFit(Fan fan, ReadOnlySpan<Point3> points, int terms)
    {
        ((across, along), up) = (Axes(fan), fan.Mean);
        var (width, length) = (0.0, 0.0);
        foreach (var point in points)
        {
            width = Math.Max(width, Math.Abs(point.Dot(across)));
            length = Math.Max(length, Math.Abs(point.Dot(along)));
        }

        (across, along) = (1 / Math.Max(width, 1e-6 * length) * across, 1 / Math.Max(length, 1e-6 * width) * along);

        // The normal equations, each row with its right-hand side last.
        Span<double> system = stackalloc double[terms * (terms + 1)],
            values = stackalloc double[Cubic];
        foreach (var point in points)
        {
            Terms(point, values);
            double weight = 1 / ((values[0] * values[0]) + (values[1] * values[1]));
            for (int i = 0, entry = 0; i < terms; i++)
            {
                for (int j = 0; j < terms; j++)
                {
                    system[entry++] += weight * values[i] * values[j];
                }

                system[entry++] += weight * values[i] * point.Dot(up);
            }
        }

        coefficients = Solve(system, terms);
        Point3 normal = (up - (coefficients[0] * across) - (coefficients[1] * along)).Unit();
        Normal = normal.IsFinite ? normal.Within(fan.Reach, up) : up;
    }

    /// <summary>The unit normal at the vertex.</summary>
    public Point3 Normal { get; }

    /// <summary>The step to the surface from a point near it, which is relative to the vertex.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Point3 StepFrom(Point3 point)
    {
        Span<double> values = stackalloc double[Cubic];
        Terms(point, values);
        double height = -point.Dot(up);
        for (int i = 0; i < coefficients.Length; i++)
        {
            height += coefficients[i] * values[i];
        }

        return height * up;
    }

    /// <summary>Two tangents. The second is the principal axis of the edges, weighted by bend and length.</summary>
    private static (Point3 Across, Point3 Along) Axes(Fan fan)
    {
        var (first, second) = fan.Mean.Tangents();
        double cosine = 0,
            sine = 0;
        foreach (var (chord, _, bend) in fan.Spokes)
        {
            var (x, y, weight) = (chord.Dot(first), chord.Dot(second), (bend + 1e-9) / chord.Length);
            (cosine, sine) = (cosine + (weight * ((x * x) - (y * y))), sine + (weight * 2 * x * y));
        }

        var (up, right) = Math.SinCos(Math.Atan2(sine, cosine) / 2);
        return ((up * first) - (right * second), (right * first) + (up * second));
    }

    /// <summary>
    /// Gauss's elimination with the penalties added. A library's call would cost more than so few steps.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Solve(Span<double> system, int terms)
    {
        int width = terms + 1;
        for (int pivot = 0; pivot < terms; pivot++)
        {
            var own = system.Slice(pivot * width, width);
            own[pivot] += Penalties[pivot];
            for (int row = 0; row < terms; row++)
            {
                double factor = row == pivot ? 0 : system[(row * width) + pivot] / own[pivot];
                for (int column = pivot; column < width; column++)
                {
                    system[(row * width) + column] -= factor * own[column];
                }
            }
        }

        var solution = new double[terms];
        for (int row = 0; row < terms; row++)
        {
            solution[row] = system[(row * width) + terms] / system[(row * width) + row];
        }

        return solution;
    }

    /// <summary>
    /// A circle rises by half its curvature times the square of the whole chord, not of its projection.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Terms(Point3 point, Span<double> values)
    {
        var (x, y, z) = (point.Dot(across), point.Dot(along), point.Dot(up));
        double whole = point.Dot(point) / (point.Dot(point) - (z * z));
        (values[0], values[1], values[2], values[3], values[4]) = (x, y, whole * x * x, whole * x * y, whole * y * y);
        (values[5], values[6], values[7], values[8]) = (x * x * x, x * x * y, x * y * y, y * y * y);
    }
}
