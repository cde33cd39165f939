using AbemCluster.Geometry;
using AbemCluster.Operators;
using AbemCluster.Preconditioners;
using AbemCluster.Spaces;

namespace AbemCluster.Problems;

/// <summary>
/// V phi = -u_inc, with the single-layer potential of phi as the scattered field. eta(T)^2 = h |grad P(V phi - f)|^2.
/// </summary>
internal sealed class SoundSoft(ScatteringProblem problem)
    : Formulation(problem, new PiecewiseConstants(problem.Mesh), Layer.Single)
{
    public override double QuadratureAllowance => 0.1;

    public override IBlockEntries CreateEntries(double tolerance) =>
        new GalerkinEntries(Space, new(Problem.Wavenumber, tolerance, Space.Shape, Space.Shape), form: null);

    public override IOperatorImage CreateImage(double tolerance) =>
        new SingleLayerImage(Space, Problem.Wavenumber, tolerance);

    public override Multilevel CreateMultilevel() => new SingleLayerMultilevel(Space, Problem.Wavenumber);

    public override double UnknownsFor(double elements) => elements;

    protected override Complex Data(IncidentField incident, Point3 point, Point3 normal) =>
        -incident.Value(point, Problem.Wavenumber);

    /// <summary>The curl is the gradient turned by a right angle.</summary>
    protected override double MeanSquare(in Simplex element, ReadOnlySpan<Complex> residual)
    {
        Complex toB = residual[1] - residual[0],
            toC = residual[2] - residual[0];
        Point3 curlB = element.Curl(1),
            curlC = element.Curl(2);
        return Square((toB * curlB.X) + (toC * curlC.X))
            + Square((toB * curlB.Y) + (toC * curlC.Y))
            + Square((toB * curlB.Z) + (toC * curlC.Z));
    }
}
