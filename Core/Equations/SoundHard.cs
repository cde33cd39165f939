using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Operators;
using AbemCluster.Preconditioners;
using AbemCluster.Problems;
using AbemCluster.Spaces;

namespace AbemCluster.Equations;

/// <summary>
/// W phi = d_n u_inc, with the double-layer potential of phi as the scattered field. eta(T)^2 = h |P(f - W phi)|^2.
/// The direct equation projects f on discontinuous polynomials of one degree less.
/// </summary>
internal sealed class SoundHard(ScatteringProblem problem) : LayerEquation(problem, Layer.Double)
{
    /// <summary>
    /// The bodies whose constants are solved for apart. If there are any, patches hold the whole mesh.
    /// </summary>
    public Body[] Small => field ??= Mesh.IsPartial ? [] : SmallBodies.Of(Problem);

    private bool IsIndirect => Problem.Equation != Equation.Direct;

    private bool Eliminates => Small.Length > 0 && FreeConstants.AreEliminated(Problem);

    public override OperatorTerms Terms(KnownData known) =>
        new(Layers) { LowRank = Small.Length > 0 ? new FreeConstants(this, Small, known).Terms : [] };

    public override ResidualWeights WeightsOn(int element) => ResidualWeights.Hard;

    protected override Multilevel CreateMultilevel() =>
        new HypersingularMultilevel(Space, Problem.Wavenumber)
        {
            LargestStabilised = Small.Select(body => body.Area(Mesh)).DefaultIfEmpty().Max(),
        };

    public override Task<Complex[][]> KnownMeansAsync(
        Range elements,
        Func<LayerTerms[], ILinearOperator> means,
        CancellationToken cancellation
    ) =>
        Eliminates
            ? BodyConstants.MeansAsync(this, elements, means, cancellation)
            : base.KnownMeansAsync(elements, means, cancellation);

    public override LinearSystem CreateSystem(KnownData known) =>
        Small.Length > 0 ? new FreeConstants(this, Small, known) : base.CreateSystem(known);

    public override (Complex[], Action<int, Span<Complex>>) SplitForResidual(Complex[] solution, KnownData known) =>
        Eliminates ? BodyConstants.Split(this, solution, known) : base.SplitForResidual(solution, known);

    /// <summary>
    /// The total field jumps by the indirect density, and vanishes behind the surface. If the wave comes from there, it
    /// vanishes before the surface instead.
    /// </summary>
    public override Complex[] SurfacePressure(int excitation, Complex[] solution)
    {
        var (incident, density, means) = (
            Problem.Excitations[excitation],
            DensitiesOf(solution)[0],
            new Complex[Tests.Count]
        );
        return IsIndirect && !Problem.ComesFromMedium(incident)
            ? new Complex[Mesh.ElementCount]
            : [.. Enumerable.Range(0, Mesh.ElementCount).Select(On)];

        Complex On(int element)
        {
            if (!IsIndirect)
            {
                Rules.Means(
                    element,
                    incident,
                    node => Problem.IlluminationBy(incident).Value(Mesh.At(element, node).Position),
                    means
                );
            }

            return (Problem.ElementSides[element] * density.Mean(element))
                + (Mesh.Areas[element] / Mesh.TrueAreas[element] * means.Aggregate(Complex.Add));
        }
    }

    public override Func<int, Point3, Complex> PressureAtNodes(int excitation, Complex[] solution)
    {
        var (incident, density) = (Problem.Excitations[excitation], DensitiesOf(solution)[0]);
        return IsIndirect && !Problem.ComesFromMedium(incident)
            ? (_, _) => 0
            : (element, node) =>
                (Problem.ElementSides[element] * density.Value(element, node))
                + (IsIndirect ? 0 : Problem.IlluminationBy(incident).Value(Mesh.At(element, node).Position));
    }

    /// <summary>Takes the unit of length that the logarithmic kernel has out of the known single layer.</summary>
    public override Complex Offset(int excitation, Complex[] solution)
    {
        if (!Problem.Wave.IsLogarithmic || Known?.Potential is not var (space, densities))
        {
            return 0;
        }

        var density = space.Density(densities[excitation]);
        var charges = Mesh.TrueAreas.Select((area, element) => area * density.Mean(element));
        return Math.Log(Problem.Wave.Rate.Real) * Problem.Wave.Factor * charges.Aggregate(Complex.Add);
    }

    public override Complex Data(IncidentField incident, int element, Point3 barycentric)
    {
        var point = Mesh.At(element, barycentric);
        return Problem.IlluminationBy(incident).Traces(point.Position, point.Normal).Derivative;
    }

    public override double Deviation(
        IncidentField incident,
        int element,
        Point3 barycentric,
        ReadOnlySpan<Complex> polynomial
    ) => ComplexVectors.Square(Data(incident, element, barycentric) - Tests.Lower.Table.Value(polynomial, barycentric));

    protected override KnownLayer CreateKnownLayer()
    {
        var (rules, means) = (new DataRules(Problem, Tests.Lower), new Complex[Tests.Lower.Count]);
        return new(this, new DiscontinuousSpace(Mesh, Problem.Degree), (incident, element, coefficients) =>
        {
            rules.Means(element, incident, node => Data(incident, element, node), means);
            ShapeTable.Multiply(new ElementMasses(Mesh, element, Tests.Lower).Projection, means, coefficients);
        });
    }
}
