using AbemCluster.Geometry;
using AbemCluster.Geometry.Smoothing;
using AbemCluster.Integration;
using AbemCluster.Kernels;

namespace AbemCluster.Problems;

/// <summary>Some bodies, and the waves that strike them.</summary>
public sealed class ScatteringProblem
{
    private readonly Equation? equation;
    private bool? hasFluidBodies;

    /// <summary>
    /// Creates the problem. All excitations share one matrix, and one mesh that is adapted to them all.
    /// </summary>
    /// <param name="mesh">The surface, in metres.</param>
    /// <param name="wavenumber">
    /// k, in radians per metre. 0 is Laplace's equation, and -k gives the conjugate of k.
    /// </param>
    /// <param name="condition">The condition wherever <see cref="Conditions"/> gives none.</param>
    /// <param name="excitations">At least one incident field.</param>
    /// <exception cref="InputException">An argument is out of range.</exception>
    public ScatteringProblem(
        Mesh mesh,
        double wavenumber,
        BoundaryCondition condition,
        params IReadOnlyList<IncidentField> excitations
    )
    {
        ArgumentNullException.ThrowIfNull(mesh);
        ArgumentNullException.ThrowIfNull(excitations);
        InputException.Unless(double.IsFinite(wavenumber), $"The wavenumber k must be finite, but is {wavenumber}.");
        InputException.Unless(Enum.IsDefined(condition), $"There is no boundary condition {condition}.");
        InputException.Unless(excitations.Count > 0, "A problem needs at least one incident field.");
        (Mesh, Wavenumber, Condition, Excitations) = (mesh, wavenumber, condition, [.. excitations]);
    }

    /// <summary>The surface.</summary>
    public Mesh Mesh { get; }

    /// <summary>k, in radians per metre.</summary>
    public double Wavenumber { get; }

    /// <summary>The condition wherever <see cref="Conditions"/> gives none.</summary>
    public BoundaryCondition Condition { get; }

    /// <summary>The incident fields. Results count them from 0.</summary>
    public IReadOnlyList<IncidentField> Excitations { get; }

    /// <summary>Where the field is sought.</summary>
    public Side Side { get; init; }

    /// <summary>
    /// Conditions on parts of the surface. A velocity or a pressure needs a <see cref="SurfaceDrive"/>.
    /// </summary>
    public IReadOnlyList<SurfaceCondition> Conditions
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>The medium. <see cref="Wavenumber"/> is the real part of k in it.</summary>
    public Fluid Fluid { get; init; } = Fluid.Air;

    /// <summary>
    /// Up to three planes at right angles: grounds, and planes of symmetry. The medium is on the side of the mesh and
    /// the sources, or else where the coordinate is larger. Faces on which a body stands are left out of the mesh. If
    /// an excitation is not symmetric in a plane of symmetry, the mesh is completed by its image in that plane.
    /// </summary>
    public IReadOnlyList<MirrorPlane> Planes
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>
    /// The boundary integral equation. The default is <see cref="Equation.FirstKind"/>, or with
    /// <see cref="Conditions"/> <see cref="Equation.Combined"/>; <see cref="Equation.Auto"/> is safe at every k.
    /// </summary>
    public Equation Equation
    {
        get => equation ?? (Conditions.Count == 0 ? Equation.FirstKind : Equation.Combined);
        init => equation = value;
    }

    /// <summary>
    /// The polynomial degree p: up to 4 on a curve, and up to 3 on a surface. A soft surface has a discontinuous
    /// density of degree p, and a hard one a continuous density of degree p + 1.
    /// </summary>
    public int Degree { get; init; }

    /// <summary>
    /// Whether a run to a tolerance chooses the degree that is expected to reach it soonest, in place of
    /// <see cref="Degree"/>. The solution tells what it chose.
    /// </summary>
    public bool AutoDegree { get; init; }

    /// <summary>Whether <see cref="Degree"/> is already what <see cref="AutoDegree"/> asks for.</summary>
    internal bool HasChosenDegree { get; init; }

    internal double Wavelength => 2 * Math.PI / Math.Abs(Wavenumber);

    /// <summary>The size of the surface in square wavelengths, or of a curve in wavelengths.</summary>
    internal double AreaInWavelengths => Mesh.Area / Math.Pow(Wavelength, Mesh.Dimension - 1);

    internal double Frequency => Fluid.Frequency(Wavenumber);

    internal Wave Wave => this.WaveIn(Regions.Medium);

    internal bool HasFluidBodies => hasFluidBodies ??= ConditionsInUse.Any(one => one.Kind == ConditionKind.Fluid);

    /// <summary>Whether sums run over mirror images or over several fluids.</summary>
    internal bool HasSeveralBoundaries => Mesh.Mirrors.Exist || HasFluidBodies;

    /// <summary>Whether no part of the mesh is enough to pose the problem there.</summary>
    internal bool IsIndivisible => Mesh.Scene.IsIndivisible || HasFluidBodies;

    /// <summary>It needs the whole mesh. A run that is read by itself is given those of its base mesh.</summary>
    internal Regions Regions
    {
        get => field ??= new(this);
        set;
    }

    /// <summary>The fluid of each region.</summary>
    internal IReadOnlyList<Fluid> Fluids => HasFluidBodies ? Regions.Fluids : [Fluid];

    /// <summary>Whether this is degree 0 on triangles, which has its own loops.</summary>
    internal bool IsLowestOrder => Mesh.Dimension == 3 && Degree == 0;

    /// <summary>
    /// Whether goal-oriented marking starts from a mesh made for the tolerance, and refines regularly. Flat meshes at
    /// a stated degree, or at degree 0, keep to bisection.
    /// </summary>
    internal bool RefinesRegularly => Mesh.IsCurved || (AutoDegree && Degree > 0 && Mesh.Surface == CurvedSurface.None);

    /// <summary>Whether that first mesh may have elements of a wavelength and more.</summary>
    internal bool HasLongElements => RefinesRegularly && Degree > 0;

    internal int PolynomialsPerElement => new Shape(Mesh.Dimension - 1, Degree).Count;

    internal bool HasFarField => Side == Side.Exterior && !Wave.IsLogarithmic;

    /// <summary>For each body, 1 if its normals point into the medium, as a screen's do, and else -1.</summary>
    internal int[] BodySides => field ??= [.. Mesh.Bodies.Zip(Regions.OfBodies, SideOf)];

    /// <summary><see cref="BodySides"/> for each element.</summary>
    /// <remarks>A patch is given this and the next three, since its part of the mesh does not show them.</remarks>
    internal int[] ElementSides
    {
        get => field ??= Array.ConvertAll(Body.OfElements(Mesh), body => BodySides[body]);
        set;
    }

    /// <summary>For each element, whether its body is closed, and no shell with one fluid on both sides.</summary>
    internal bool[] ElementsClosed
    {
        get =>
            field ??= Array.ConvertAll(Body.OfElements(Mesh), body =>
                Mesh.Bodies[body].IsClosed && !Regions.AreShells[body]
            );
        set;
    }

    internal SurfaceParts Parts
    {
        get => field ??= SurfaceParts.Of(this);
        set;
    }

    /// <summary>The numbers of the conditions that hold somewhere.</summary>
    internal int[] PartsInUse
    {
        get => field ??= [.. Parts.OfElement.Distinct()];
        set;
    }

    /// <summary>Those of the first mesh, which the problem keeps on every refinement.</summary>
    internal FacetGaps Gaps
    {
        get => field ??= FacetGaps.Of(Mesh);
        set;
    }

    /// <summary>The conditions that hold somewhere.</summary>
    internal SurfaceCondition[] ConditionsInUse => Array.ConvertAll(PartsInUse, part => Parts.Conditions[part]);

    /// <summary>The loads that act somewhere.</summary>
    internal IEnumerable<SurfaceLoad> Loads => ConditionsInUse.SelectMany(condition => condition.AllLoads);

    /// <summary>Whether a plain <see cref="SurfaceDrive"/> has a load.</summary>
    internal bool IsDriven => Loads.Any(load => load.Case is null);

    /// <summary>The point sources of all excitations.</summary>
    internal IEnumerable<PointSource> Sources => Excitations.SelectMany(incident => incident.Sources).Distinct();

    /// <summary>The planes of symmetry, with those in which the mesh has been completed by its image.</summary>
    internal Mirrors SymmetryPlanes => new([.. Planes.Where(plane => !plane.IsGround)]);

    /// <summary>
    /// Whether single precision is enough for a compression tolerance. If the tolerance is too tight, cross
    /// approximation mistakes the rounding of the kernel and its phase for rank. The multipole method takes no
    /// phase over more than a few wavelengths.
    /// </summary>
    internal bool AllowsSingle(double compression, bool multipole = false) =>
        Mesh.Dimension == 3
        && compression
            >= 2e-7 * (10 + Math.Min(this.LargestWavenumber * Wave.Diameter, multipole ? 20 : double.MaxValue));

    /// <summary>
    /// Whether an incident wave starts in a fluid. If not, it is a surface drive, or the scattered field only
    /// cancels it.
    /// </summary>
    internal bool ComesFromMedium(IncidentField incident) =>
        incident.Sources is [var source, ..]
            ? Regions.At([source.Position])[0] != Regions.Solid
            : incident is PlaneWave && Side == Side.Exterior;

    /// <summary>The same with other planes and conditions.</summary>
    internal ScatteringProblem Among(
        Mesh mesh,
        IReadOnlyList<MirrorPlane> planes,
        IReadOnlyList<SurfaceCondition>? conditions = null
    ) => Copy(mesh, Wavenumber, Excitations, Equation, surroundings: (planes, conditions ?? Conditions));

    internal ScatteringProblem On(Mesh mesh) => Copy(mesh, Wavenumber, Excitations, Equation);

    internal ScatteringProblem With(params IncidentField[] excitations) =>
        Copy(Mesh, Wavenumber, excitations, Equation);

    internal ScatteringProblem OfDegree(int degree) => Copy(Mesh, Wavenumber, Excitations, Equation, degree);

    internal ScatteringProblem At(double wavenumber) =>
        Copy(
            Mesh,
            wavenumber,
            Excitations,
            Equation,
            surroundings: (
                Planes,
                [
                    .. Conditions.Select(one =>
                        one.Table is { } table ? one with { Value = table.At(Fluid.Frequency(wavenumber)) } : one
                    ),
                ]
            )
        );

    /// <summary>The same with a change to each velocity field.</summary>
    internal ScatteringProblem WithFields(Func<VelocityField, VelocityField> change) =>
        Conditions.Any(one => one.Loads.Any(load => load.Field is not null))
            ? Among(
                Mesh,
                Planes,
                [
                    .. Conditions.Select(one =>
                        one with
                        {
                            Loads = Array.ConvertAll(one.Loads, load =>
                                load.Field is { } field ? load with { Field = change(field) } : load
                            ),
                        }
                    ),
                ]
            )
            : this;

    /// <summary>
    /// The same without the data for other frequencies, which would be sent and stored again and again.
    /// </summary>
    internal ScatteringProblem AtItsFrequencyOnly() => WithFields(field => field.Only(Frequency));

    /// <summary>
    /// This problem with <see cref="Equation.Auto"/> replaced by the equation it stands for. A run chooses once, on its
    /// first mesh.
    /// </summary>
    internal ScatteringProblem Settled() =>
        Equation == Equation.Auto ? Copy(Mesh, Wavenumber, Excitations, EquationChoice.For(this)) : this;

    private int SideOf(Body body, BodyRegions regions) =>
        Mesh.Mirrors.Exist && Mesh.Mirrors.Of(Mesh.Mirrors.HoldingElement(Mesh, body.Elements[0])).Planes is [var plane]
            ? plane.Side * Math.Sign(Mesh.Normals[body.Elements[0]][plane.Axis])
        : regions is { Outside: Regions.Solid, Inside: not Regions.Solid } ? -1
        : 1;

    private ScatteringProblem Copy(
        Mesh mesh,
        double wavenumber,
        IReadOnlyList<IncidentField> excitations,
        Equation chosen,
        int? degree = null,
        (IReadOnlyList<MirrorPlane> Planes, IReadOnlyList<SurfaceCondition> Conditions)? surroundings = null
    ) =>
        new(mesh, wavenumber, Condition, excitations)
        {
            Side = Side,
            Equation = chosen,
            Degree = degree ?? Degree,
            AutoDegree = AutoDegree,
            HasChosenDegree = HasChosenDegree || degree is not null,
            Conditions = surroundings?.Conditions ?? Conditions,
            Planes = surroundings?.Planes ?? Planes,
            Fluid = Fluid,
            Gaps = Gaps,
        };
}
