using AbemCluster.Geometry;
using AbemCluster.Problems;
using MathNet.Numerics;

namespace AbemCluster.Tests.Support;

/// <summary>The exact field of a plane wave scattered by the unit circle, as a Fourier series.</summary>
internal sealed class CircleSeries(double wavenumber, BoundaryCondition condition, Point3 direction)
{
    /// <summary>For a hard condition, the Y in d_n u = Y u.</summary>
    public Complex Admittance { get; init; }

    public static Point3[] Around(int count, double radius = 1) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(n => radius * new Point3(double.CosPi(2.0 * n / count), double.SinPi(2.0 * n / count), 0)),
        ];

    public Complex FarField(Point3 target) => Sum(target, _ => -Complex.Sqrt(new(0, -2 / (Math.PI * wavenumber))));

    public Complex Scattered(Point3 point) =>
        Sum(point, n => -Complex.Pow(Complex.ImaginaryOne, n) * Hankel(n, wavenumber * point.Length));

    private static Complex Hankel(int n, double x) =>
        new(SpecialFunctions.BesselJ(n, x), SpecialFunctions.BesselY(n, x));

    private Complex Sum(Point3 target, Func<int, Complex> radial)
    {
        double angle = Math.Atan2(direction.Cross(target).Z, direction.Dot(target));
        Complex sum = 0;
        for (int n = 0; n < (1.5 * wavenumber) + (wavenumber < 0.1 ? 4 : 16); n++)
        {
            Complex trace =
                condition == BoundaryCondition.Soft
                    ? Hankel(n, wavenumber)
                    : (n / wavenumber * Hankel(n, wavenumber)) - Hankel(n + 1, wavenumber);
            Complex value = Admittance / wavenumber * Hankel(n, wavenumber),
                regular = trace.Real - (Admittance / wavenumber * Hankel(n, wavenumber).Real);
            sum += (n == 0 ? 1 : 2) * Math.Cos(n * angle) * (regular / (trace - value)) * radial(n);
        }

        return sum;
    }
}
