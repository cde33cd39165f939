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
/// With several fluids, each has such equations. On an interface they share psi and phi, and their rows are added, as
/// Poggio, Miller, Chang, Harrington, Wu and Tsai do.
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
        couplings = Couplings.Of(problem, radius);
        var conditions = problem.ConditionsInUse;
        weighted =
            conditions.All(one => !one.Transmits && one.Robin(problem.Wavenumber, problem.Fluid).Q == 0) ? [Trace.Value]
            : conditions.All(one =>
                one.Kind is ConditionKind.Hard or ConditionKind.Velocity or ConditionKind.TransferImpedance
            )
                ? [Trace.Slope]
            : [Trace.Value, Trace.Slope];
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

    public override LayerTerms[] Layers => InEachFluid(Space, Trace.Value, Trace.Slope);

    public override LayerTerms[] ResidualLayers => InEachFluid(Space, weighted);

    public override bool IsExplicit => !couplings.Any(coupling => coupling.HasSingle || coupling.HasDouble);

    public bool HasSoftPart =>
        couplings.Any(coupling => coupling is { HasSingle: true, Robin.Q: { Real: 0, Imaginary: 0 } });

    private bool HasPistons => couplings.Any(coupling => coupling.GivenSingle != 0);

    public SurfaceLoads Loads => field ??= new(Problem, Tests);

    /// <summary>The excitations in which loads act.</summary>
    private int[] Driven => field ??= Array.FindAll((0..Problem.Excitations.Count).Indices(), IsDriven);

    public Coupling On(int element) => couplings[element];

    public (LayerDensity Psi, LayerDensity Phi) BothDensities(Complex[] solution)
    {
        var both = DensitiesOf(solution);
        return (both[0], both[1]);
    }

    /// <summary>
    /// The two traces of the single layer that pistons in a baffle are given: the value for each driven excitation, and
    /// then the slope for each.
    /// </summary>
    public override async Task<Complex[][]> KnownMeansAsync(
        Range elements,
        Func<LayerTerms[], ILinearOperator> means,
        CancellationToken cancellation
    )
    {
        if (!HasPistons)
        {
            return [];
        }

        var space = await WorkerPool.RunAsync(() => new DiscontinuousSpace(Mesh, Problem.Degree));
        Complex[][] given = await WorkerPool.RunAsync(() =>
            Array.ConvertAll(Driven, excitation =>
                space.ToCoefficients(space.Nodal((element, values) => GivenSingle(excitation, element, values)))
            )
        );
        return IsExplicit
            ? [.. Enumerable.Repeat(new Complex[elements.Length * Tests.Count], 2 * given.Length)]
            :
            [
                .. await means(InEachFluid(space, Trace.Value)).ApplyAsync(given, cancellation),
                .. await means(InEachFluid(space, Trace.Slope)).ApplyAsync(given, cancellation),
            ];
    }

    public override void SetGiven(int excitation, Complex[] solution)
    {
        for (int element = 0; element < couplings.Length && IsDriven(excitation); element++)
        {
            if (couplings[element].GivenSingle != 0)
            {
                GivenSingle(
                    excitation,
                    element,
                    solution.AsSpan(Space.Dipoles.NodeCount + Space.Monopoles.Node(element, 0), Tests.Lower.Count)
                );
            }
        }
    }

    /// <summary>A piston's single layer is only the projection of its velocity.</summary>
    public override double Oscillation(int excitation, int element) =>
        couplings[element].GivenSingle is var given && given != 0
            ? ComplexVectors.Square(given) * Loads.Project(excitation, element, stackalloc Complex[Tests.Lower.Count])
            : 0;

    public override bool LacksPressure(int element) =>
        couplings[element] is { Role: ElementRole.Transparent } or { Role: ElementRole.InHardPlane, HasSingle: false };

    public override OperatorTerms Terms(KnownData known) => new(Layers) { Sparse = ListLocalTerms };

    public override async Task<SliceMap> CreatePreconditionerAsync(
        IReadOnlyList<SparseRows> hierarchy,
        PatchSpace space
    ) => (await RadiationInverse.CreateAsync(this, space)).ApplyAsync;

    /// <summary>Each layer has a space to itself here, with the same nodes.</summary>
    public override Potential[] Potentials(Complex[][] solutions, int region)
    {
        var (dipoles, monopoles) = (
            new ContinuousSpace(Mesh, Tests.Degree),
            new DiscontinuousSpace(Mesh, Problem.Degree)
        );
        return
        [
            new(dipoles, Array.ConvertAll(solutions, nodal => Weighted(dipoles, nodal[..dipoles.NodeCount]))),
            new(monopoles, Array.ConvertAll(solutions, nodal => Weighted(monopoles, nodal[dipoles.NodeCount..]))),
        ];

        Complex[] Weighted(Space space, Complex[] nodal) =>
            !Problem.HasFluidBodies
                ? nodal
                : space.Nodal(
                    (element, values) =>
                    {
                        space.Read(nodal, element, values);
                        ComplexVectors.Scale(
                            values,
                            Math.Sqrt(Problem.DensityRatio(region))
                                * couplings[element].WeightsIn(region).Of(space.Layer)
                        );
                    }
                );
    }

    public override void IncidentMeans(DataRules rules, int element, IncidentField incident, Span<Complex> bothTraces)
    {
        int region = Problem.IlluminationBy(incident).Region;
        var weights = couplings[element].WeightsIn(region);
        bothTraces.Clear();
        if (weights != default)
        {
            base.IncidentMeans(rules, element, incident, bothTraces);
            ComplexVectors.Scale(bothTraces[..Tests.Count], weights.Single / Math.Sqrt(Problem.DensityRatio(region)));
            ComplexVectors.Scale(bothTraces[Tests.Count..], weights.Double / Math.Sqrt(Problem.DensityRatio(region)));
        }
    }

    public override Complex[] SurfacePressure(int excitation, Complex[] solution)
    {
        var (psi, phi) = BothDensities(solution);
        return
        [
            .. Enumerable
                .Range(0, Mesh.ElementCount)
                .Select(e => couplings[e].Pressure(psi.Mean(e), phi.Mean(e), Loads.Mean(excitation, e))),
        ];
    }

    public override Func<int, Point3, Complex> PressureAtNodes(int excitation, Complex[] solution)
    {
        var (psi, phi) = BothDensities(solution);
        return (e, node) =>
            couplings[e].Pressure(psi.Value(e, node), phi.Value(e, node), Loads.At(excitation, e, node));
    }

    public override void RightSideMeans(int excitation, int element, KnownData known, Span<Complex> bothTraces)
    {
        var incident = Problem.Excitations[excitation];
        bothTraces.Clear();
        if (incident.Sources.Length > 0 || !incident.DrivesSurface)
        {
            IncidentMeans(Rules, element, incident, bothTraces);
            ComplexVectors.Scale(bothTraces, -1);
        }

        if (incident.DrivesSurface)
        {
            AddLoadMeans(excitation, element, known, bothTraces[..Tests.Count], bothTraces[Tests.Count..]);
        }
    }

    public override ResidualWeights WeightsOn(int element) =>
        couplings[element] switch
        {
            { HasSingle: false, HasDouble: false } => default,
            { Role: ElementRole.Perforate } => ResidualWeights.Hard,
            { Role: ElementRole.Interface } => ResidualWeights.OfBothTraces(Mesh.Size(element)),
            var coupling => new(
                coupling.Robin.P,
                coupling.Side * coupling.Robin.Q,
                TwoSided: coupling.Role == ElementRole.Sheet
            ),
        };

    public override (Complex[], Action<int, Span<Complex>>) SplitForResidual(Complex[] solution, KnownData known) =>
        (solution, (element, residual) => SubtractLocalTerms(solution, element, residual));

    private bool IsDriven(int excitation) => Problem.Excitations[excitation].DrivesSurface;

    private void AddLoadMeans(
        int excitation,
        int element,
        KnownData known,
        Span<Complex> ofValue,
        Span<Complex> ofSlope
    )
    {
        if (couplings[element].Robin.G != 0)
        {
            Span<Complex> means = stackalloc Complex[Tests.Count];
            Loads.Means(excitation, element, means);
            ComplexVectors.AddMultiple(ofValue, couplings[element].Drive.Value, means);
            ComplexVectors.AddMultiple(ofSlope, couplings[element].Drive.Slope, means);
        }

        if (known.Exist)
        {
            int place = Array.IndexOf(Driven, excitation);
            ComplexVectors.AddMultiple(ofValue, -1, known.On(element, place));
            ComplexVectors.AddMultiple(ofSlope, -1, known.On(element, Driven.Length + place));
        }
    }

    private void GivenSingle(int excitation, int element, Span<Complex> coefficients)
    {
        coefficients.Clear();
        if (couplings[element].GivenSingle is var given && given != 0)
        {
            Span<Complex> load = stackalloc Complex[coefficients.Length];
            Loads.Project(excitation, element, load);
            ComplexVectors.AddMultiple(coefficients, given, load);
        }
    }

    private LayerTerms[] InEachFluid(Basis space, params Trace[] traces) =>
        [
            .. Enumerable
                .Range(0, Problem.Fluids.Count)
                .Select(region => new LayerTerms(Problem.WaveIn(region), space, traces)
                {
                    Weights = Problem.HasFluidBodies ? element => couplings[element].WeightsIn(region) : null,
                }),
        ];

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

        // In a plane, the images make one of the two equations hold by itself.
        if (coupling.Role is ElementRole.InHardPlane or ElementRole.InSoftPlane)
        {
            residual.Slice(coupling.Role == ElementRole.InHardPlane ? count : 0, count).Clear();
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
