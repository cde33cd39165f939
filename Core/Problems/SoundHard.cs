using AbemCluster.Geometry;
using AbemCluster.Operators;
using AbemCluster.Preconditioners;
using AbemCluster.Spaces;

namespace AbemCluster.Problems;

/// <summary>
/// W phi = d_n u_inc, with the double-layer potential of phi as the scattered field. eta(T)^2 = h |P(f - W phi)|^2.
/// </summary>
internal sealed class SoundHard(ScatteringProblem problem)
    : Formulation(problem, new ContinuousAffines(problem.Mesh), Layer.Double)
{
    /// <summary>
    /// On a closed body W gives the constant 1 an energy of only k^2 times the volume, and errors, which scale with the
    /// body's size, have to stay below that. A small hole changes little. The largest body has the field that counts.
    /// </summary>
    public override double Sensitivity
    {
        get
        {
            var body = Mesh.Bodies.MaxBy(body => body.Area(Mesh))!;
            double area = body.Area(Mesh),
                squaredLength = body.IsClosed ? 10 * Math.Abs(body.Volume(Mesh)) / Math.Sqrt(area) : area;
            return Math.Max(1, 1 / (Problem.Wavenumber * Problem.Wavenumber * squaredLength));
        }
    }

    /// <summary>In Maue's form an error multiplies the change of the density over an element, not its value.</summary>
    public override double QuadratureAllowance => 0.4;

    public override IBlockEntries CreateEntries(double tolerance) =>
        new GalerkinEntries(
            Space,
            HypersingularForm.Integrals(Mesh, Problem.Wavenumber, tolerance),
            new HypersingularForm(Mesh, Problem.Wavenumber)
        );

    public override IOperatorImage CreateImage(double tolerance) =>
        new HypersingularImage(Space, Problem.Wavenumber, tolerance);

    public override Multilevel CreateMultilevel() => new HypersingularMultilevel(Space, Problem.Wavenumber);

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
