using AbemCluster.Geometry;
using AbemCluster.Problems;
using MathNet.Numerics;

namespace AbemCluster.Tests.Support;

/// <summary>
/// The exact field of a plane wave or a source scattered by the unit sphere, as a series in spherical harmonics.
/// </summary>
internal sealed class SphereSeries(double wavenumber, BoundaryCondition condition, Point3 direction)
{
    /// <summary>For a hard condition, the Y in d_n u = Y u.</summary>
    public Complex Admittance { get; init; }

    /// <summary>Past k + 12 k^(1/3), the terms are below rounding, and soon the Hankel functions overflow.</summary>
    private Complex[] Ratios =>
        field ??= [
            .. Enumerable
                .Range(0, (int)Math.Ceiling(wavenumber + Math.Min(0.5 * wavenumber, 12 * Math.Cbrt(wavenumber))) + 16)
                .Select(Ratio),
        ];

    /// <summary>Directions spread evenly over the sphere, on a golden-angle spiral.</summary>
    public static Point3[] Directions(int count) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(n =>
                {
                    double z = 1 - (((2.0 * n) + 1) / count),
                        radius = Math.Sqrt(1 - (z * z)),
                        angle = n * Math.PI * (3 - Math.Sqrt(5));
                    return new Point3(radius * Math.Cos(angle), radius * Math.Sin(angle), z);
                }),
        ];

    public static double RelativeError(IEnumerable<Complex> values, IEnumerable<Complex> exact) =>
        Math.Sqrt(
            values.Zip(exact, (value, reference) => (value - reference).MagnitudeSquared()).Sum()
                / exact.Sum(value => value.MagnitudeSquared())
        );

    public Complex FarField(Point3 target) => Sum(target, _ => Complex.ImaginaryOne / wavenumber);

    /// <summary>For a source that lies the direction's length away, against it.</summary>
    public Complex FarFieldOfSource(Point3 target) =>
        Sum(target, n =>
            -Complex.Pow(Complex.ImaginaryOne, n) * Hankel(n, wavenumber * direction.Length) / (4 * Math.PI)
        );

    public Complex Scattered(Point3 point) =>
        Sum(point, n => -Complex.Pow(Complex.ImaginaryOne, n) * Hankel(n, wavenumber * point.Length));

    public static Complex Hankel(int n, double x) =>
        new(SpecialFunctions.SphericalBesselJ(n, x), SpecialFunctions.SphericalBesselY(n, x));

    private Complex Ratio(int n)
    {
        Complex value = Hankel(n, wavenumber),
            slope = (n * value) - (wavenumber * Hankel(n + 1, wavenumber));
        return condition == BoundaryCondition.Soft
            ? value.Real / value
            : (slope.Real - (Admittance * value.Real)) / (slope - (Admittance * value));
    }

    private Complex Sum(Point3 target, Func<int, Complex> radial)
    {
        double cosine = direction.Dot(target) / (direction.Length * target.Length),
            legendre = 1,
            before = 0;
        Complex sum = 0;
        for (int n = 0; n < Ratios.Length; n++)
        {
            sum += ((2 * n) + 1) * legendre * Ratios[n] * radial(n);
            (before, legendre) = (legendre, ((((2 * n) + 1) * cosine * legendre) - (n * before)) / (n + 1));
        }

        return sum;
    }
}
