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

    /// <summary>How much an error in how a pair's integral is split among affine functions counts; at most 1.</summary>
    public double SlopeWeight { get; init; } = 1;

    public int MomentCount => Test.Count * Trial.Count;

    /// <summary>One selector for each dimension of simplex.</summary>
    public RuleSelector[] RulesFor(Shape shape) =>
        [.. Enumerable.Range(0, 3).Select(dimension => RuleSelector.For(dimension, shape, Tolerance, SlopeWeight))];
}
