using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Support.Known;

/// <summary>The unit sphere with the normal velocity P_n(z), in m/s.</summary>
internal static class Multipoles
{
    public static double Legendre(int n, double z) =>
        n < 2 ? Math.Pow(z, n) : ((((2 * n) - 1) * z * Legendre(n - 1, z)) - ((n - 1) * Legendre(n - 2, z))) / n;

    /// <summary>The pressure is i rho c P_n h_n(kr) / h_n'(k).</summary>
    public static Complex Field(int n, double k, Point3 point) =>
        Factor(n, k) * Legendre(n, point.Unit().Z) * SphereSeries.Hankel(n, k * point.Length);

    public static Complex FarField(int n, double k, Point3 direction) =>
        Factor(n, k) * Legendre(n, direction.Z) * Complex.Pow(-Complex.ImaginaryOne, n + 1) / k;

    private static Complex Factor(int n, double k) =>
        new Complex(0, Fluid.Air.Impedance) / ((n / k * SphereSeries.Hankel(n, k)) - SphereSeries.Hankel(n + 1, k));
}
