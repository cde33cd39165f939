using System.Runtime.InteropServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Operators;
using AbemCluster.Parallel;
using AbemCluster.Problems;
using AbemCluster.Spaces;

namespace AbemCluster.Equations;

/// <summary>
/// The scattered field is the single-layer potential of phi plus the double-layer potential of psi. On the medium's
/// side it meets the surface's condition, and behind the surface the total field meets one that absorbs. That has one
/// solution at every k, in which the field behind vanishes, psi is the total pressure and -phi its normal derivative: V
/// phi + K psi + ... = -u_inc and K' phi - W psi + ... = -d_n u_inc, with the local terms of <see cref="Coupling"/>.
/// </summary>
internal sealed class CombinedField : Formulation
{
    private readonly Coupling[] couplings;

    /// <summary>The traces that some condition is on.</summary>
    private readonly Trace[] weighted;

    public CombinedField(ScatteringProblem problem)
        : base(problem)
    {
        // The real part keeps the problem behind the surface well posed in long waves.
        double radius = Mesh.SizeOf(Mesh.Scene.LargestBodyArea / (2 * Math.PI * (Mesh.Dimension - 1)), Mesh.Dimension);
        Absorption = new(1 / radius, -problem.Wavenumber);
        Dictionary<(int, int, bool), Coupling> known = [];
        var parts = problem.Parts;
        couplings =
        [
            .. parts.OfElement.Select(
                (part, element) => Find((part, problem.ElementSides[element], problem.ElementsClosed[element]))
            ),
        ];
        var conditions = Array.ConvertAll(problem.ConditionsInUse, one => one.Robin(problem.Wavenumber, problem.Fluid));
        weighted =
            conditions.All(robin => robin.Q == 0) ? [Trace.Value]
            : conditions.All(robin => robin.P == 0) ? [Trace.Slope]
            : [Trace.Value, Trace.Slope];

        Coupling Find((int Part, int Side, bool IsClosed) key) =>
            CollectionsMarshal.GetValueRefOrAddDefault(known, key, out _) ??= new(
                key.Side,
                key.IsClosed,
                parts.Conditions[key.Part].Robin(problem.Wavenumber, problem.Fluid),
                Absorption
            );
    }

    /// <summary>tau = 1 / R - ik, where R is the radius of a ball with the largest body's surface.</summary>
    public Complex Absorption { get; }

    public override PairSpace Space =>
        field ??= new(
            Mesh,
            Problem.Degree,
            element => couplings[element].HasDouble,
            element => couplings[element].HasSingle
        );

    public override (Layer Layer, Shape Shape)[] Densities => [(Layer.Double, Tests), (Layer.Single, Tests.Lower)];

    public override LayerTerms[] Layers => [new(Problem.Wave, Space, Trace.Value, Trace.Slope)];

    public override LayerTerms[] ResidualLayers => [new(Problem.Wave, Space, weighted)];

    public bool HasSoftPart => couplings.Any(coupling => coupling.Robin.Q == 0);

    public Coupling On(int element) => couplings[element];

    public override OperatorTerms Terms(KnownData known) => new(Layers) { Sparse = ListLocalTerms };

    public override async Task<SliceMap> CreatePreconditionerAsync(
        IReadOnlyList<SparseRows> hierarchy,
        PatchSpace space
    ) => (await RadiationInverse.CreateAsync(this, space)).ApplyAsync;

    /// <summary>Each layer has a space to itself here, with the same nodes.</summary>
    public override Potential[] Potentials(Complex[][] solutions)
    {
        var dipoles = new ContinuousSpace(Mesh, Tests.Degree);
        return
        [
            new(dipoles, Array.ConvertAll(solutions, nodal => nodal[..dipoles.NodeCount])),
            new(
                new DiscontinuousSpace(Mesh, Problem.Degree),
                Array.ConvertAll(solutions, nodal => nodal[dipoles.NodeCount..])
            ),
        ];
    }

    public override Complex[] SurfacePressure(int excitation, Complex[] solution)
    {
        var (psi, phi) = Space.Split(solution);
        return
        [
            .. Enumerable
                .Range(0, Mesh.ElementCount)
                .Select(e => Pressure(excitation, e, Space.Dipoles.Mean(psi, e), Space.Monopoles.Mean(phi, e))),
        ];
    }

    public override Func<int, Point3, Complex> PressureAtNodes(int excitation, Complex[] solution)
    {
        var (psi, phi) = Space.Split(solution);
        return (e, node) =>
            Pressure(excitation, e, Space.Dipoles.Value(psi, e, node), Space.Monopoles.Value(phi, e, node));
    }

    public override void RightSideMeans(int excitation, int element, KnownData known, Span<Complex> bothTraces)
    {
        Span<Complex> ofValue = bothTraces[..Tests.Count],
            ofSlope = bothTraces[Tests.Count..];
        var incident = Problem.Excitations[excitation];
        if (incident is SurfaceDrive)
        {
            var (value, slope) = couplings[element].Drive;
            var masses = new ElementMasses(Mesh, element, Tests);
            for (int function = 0; function < Tests.Count; function++)
            {
                (ofValue[function], ofSlope[function]) = (masses.Of(function) * value, masses.Of(function) * slope);
            }

            return;
        }

        Rules.Traces(element, incident, ofValue, ofSlope);
        ComplexVectors.Scale(bothTraces, -1);
    }

    public override ResidualWeights WeightsOn(int element)
    {
        var coupling = couplings[element];
        return new(coupling.Robin.P, coupling.Side * coupling.Robin.Q, TwoSided: !coupling.IsClosed);
    }

    public override (Complex[], Action<int, Span<Complex>>) SplitForResidual(Complex[] solution, KnownData known) =>
        (solution, (element, residual) => SubtractLocalTerms(solution, element, residual));

    /// <summary>
    /// Behind a closed surface the total field is (p psi - q phi - g) / (q tau - p), and before it psi more.
    /// </summary>
    private Complex Pressure(int excitation, int element, Complex dipole, Complex phi)
    {
        var coupling = couplings[element];
        var (psi, (p, q, g)) = (coupling.Side * dipole, coupling.Robin);
        Complex given = Problem.Excitations[excitation] is SurfaceDrive ? g : 0;
        return !coupling.IsClosed ? psi
            : q == 0 ? given
            : psi + (((p * psi) - (q * phi) - given) / ((q * Absorption) - p));
    }

    private void SubtractLocalTerms(Complex[] solution, int element, Span<Complex> residual)
    {
        var (coupling, count) = (couplings[element], Tests.Count);
        var (onSingle, mixed, onDouble) = (coupling.OnSingle, coupling.Mixed, coupling.OnDouble);
        Span<Complex> psi = stackalloc Complex[count],
            phi = stackalloc Complex[count];
        Space.Read(solution, element, psi, phi);
        for (int function = 0; function < count; function++)
        {
            residual[function] -= (onSingle * phi[function]) + (mixed * psi[function]);
            residual[count + function] -= (mixed * phi[function]) + (onDouble * psi[function]);
        }
    }

    private void ListLocalTerms(int element, Action<int, int, Complex> add)
    {
        var (dipoles, monopoles, coupling) = (Space.Dipoles, Space.Monopoles, couplings[element]);
        var (area, masses) = (Mesh.Areas[element], new ElementMasses(Mesh, element, Tests));
        ElementTerms.Mass(add, element, monopoles, monopoles, area * coupling.OnSingle, masses.LowerGram);
        ElementTerms.Mass(add, element, dipoles, monopoles, area * coupling.Mixed, masses.MixedGram, mirrored: true);
        ElementTerms.Mass(add, element, dipoles, dipoles, area * coupling.OnDouble, masses.Gram);
    }
}
