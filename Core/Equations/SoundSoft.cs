using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Preconditioners;
using AbemCluster.Problems;
using AbemCluster.Spaces;

namespace AbemCluster.Equations;

/// <summary>
/// V phi = -u_inc, with the single-layer potential of phi as the scattered field. eta(T)^2 = h |grad P(V phi - f)|^2.
/// The direct equation interpolates f by continuous polynomials of one degree more.
/// </summary>
internal sealed class SoundSoft(ScatteringProblem problem) : LayerEquation(problem, Layer.Single)
{
    public override ResidualWeights WeightsOn(int element) => ResidualWeights.Soft;

    protected override Multilevel CreateMultilevel() => new SingleLayerMultilevel(Space, Problem.Wavenumber);

    public override Complex[] SurfacePressure(int excitation, Complex[] solution) => new Complex[Mesh.ElementCount];

    public override Func<int, Point3, Complex> PressureAtNodes(int excitation, Complex[] solution) => (_, _) => 0;

    public override Complex Data(IncidentField incident, int element, Point3 barycentric) =>
        -Problem.IlluminationBy(incident).Value(Mesh.At(element, barycentric).Position);

    /// <summary>A coordinate of n x grad f is the derivative of f along that axis times n.</summary>
    public override double Deviation(
        IncidentField incident,
        int element,
        Point3 barycentric,
        ReadOnlySpan<Complex> polynomial
    )
    {
        Span<Complex> curl = stackalloc Complex[Space.Shape.Count];
        var (point, sum) = (Mesh.At(element, barycentric), 0.0);
        var tangent = Mesh.IsCurved
            ? new(Tests.Dimension, default, point.AlongAB, point.AlongAC)
            : Mesh.Elements[element];
        for (int axis = Mesh.FirstCurlAxis; axis < 3; axis++)
        {
            Space.Table.Curl(tangent, axis, polynomial, curl);
            Complex exact = -Problem
                .IlluminationBy(incident)
                .Traces(point.Position, Point3.Axis(axis).Cross(point.Normal))
                .Derivative;
            sum += ComplexVectors.Square(exact - Space.Table.Value(curl, barycentric));
        }

        return sum;
    }

    protected override KnownLayer CreateKnownLayer() =>
        new(this, new ContinuousSpace(Mesh, Tests.Degree), (incident, element, coefficients) =>
            ShapeTable.Multiply(
                Tests.Table.Interpolation,
                Array.ConvertAll(Tests.Table.Nodes, node => Data(incident, element, node)),
                coefficients
            )
        );
}
