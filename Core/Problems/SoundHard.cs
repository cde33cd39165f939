using AbemCluster.Geometry;
using AbemCluster.Operators;
using AbemCluster.Spaces;

namespace AbemCluster.Problems;

/// <summary>
/// W phi = d_n u_inc, with the double-layer potential of phi as the scattered field. eta(T)^2 = h |P(f - W phi)|^2.
/// </summary>
internal sealed class SoundHard(ScatteringProblem problem)
    : Formulation(problem, new ContinuousAffines(problem.Mesh), Layer.Double)
{
    /// <summary>At small k, W takes a constant to something of size k^2, and errors have to stay below that.</summary>
    public override double Sensitivity => Math.Max(1, Math.Pow(Problem.Wavenumber * Mesh.Diameter, -2));

    public override IBlockEntries CreateEntries(double tolerance) =>
        new GalerkinEntries(
            Space,
            new(Problem.Wavenumber, tolerance, Space.Shape, Space.Shape),
            new HypersingularForm(Mesh, Problem.Wavenumber)
        );

    public override IOperatorImage CreateImage(Complex[][] densities, double tolerance) =>
        new HypersingularImage(Space, densities, Problem.Wavenumber, tolerance);

    /// <summary>Euler's formula.</summary>
    public override double UnknownsFor(double elements) => (elements / 2) + 2;

    protected override Complex Data(IncidentField incident, Point3 point, Point3 normal) =>
        incident.Derivative(point, normal, Problem.Wavenumber);

    protected override double MeanSquare(in Simplex element, ReadOnlySpan<Complex> residual) =>
        (
            Square(residual[0])
            + Square(residual[1])
            + Square(residual[2])
            + Square(residual[0] + residual[1] + residual[2])
        ) / 12;
}
