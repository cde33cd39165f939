using AbemCluster.Hardware;

namespace AbemCluster.Quadrature;

/// <summary>Which integrals of a kernel over pairs of simplices are wanted, and how well.</summary>
/// <param name="Wavenumber">k.</param>
/// <param name="Tolerance">The error allowed in a pair's integral, relative to that of the kernel's modulus.</param>
/// <param name="Test">The shape functions in x.</param>
/// <param name="Trial">The shape functions in y.</param>
internal sealed record IntegralSettings(double Wavenumber, double Tolerance, Shape Test, Shape Trial)
{
    public VectorWidth Width { get; init; } = Lanes.Widest;

    public int MomentCount => Test.Count * Trial.Count;
}
