using System.Text.Json;
using System.Text.Json.Serialization;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Storage;

internal enum ExcitationKind
{
    PlaneWave,
    PointSource,
    SurfaceDrive,
    LoadCase,
}

/// <summary>
/// A part of a stored problem. A new key needs no new format version: give it a default that means what earlier files
/// meant, and do not write it at that default. A key that this release does not know may change the physics, so it is
/// refused.
/// </summary>
internal abstract record StoredSettings : IJsonOnDeserialized
{
    [JsonExtensionData]
    public Dictionary<string, JsonElement>? UnknownKeys { get; set; }

    public void OnDeserialized() =>
        InputException.Unless(
            UnknownKeys is null,
            $"The stored problem has the setting '{UnknownKeys?.Keys.First()}' of a later release. Upgrade this one."
        );
}

/// <summary>A stored excitation. X, Y and Z are a plane wave's direction as given, or a source's position.</summary>
internal sealed record ExcitationSettings(ExcitationKind Kind, double X, double Y, double Z) : StoredSettings
{
    /// <summary>A source's <see cref="SourceStrength"/>: the real and the imaginary part, and the power of k.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double[]? Strength { get; init; }

    /// <summary>The name of a load case, or that of the case whose loads a drive has.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public string? Case { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public ExcitationSettings[]? Terms { get; init; }

    public static ExcitationSettings Of(IncidentField incident) =>
        incident switch
        {
            PlaneWave { GivenDirection: var way } => new(ExcitationKind.PlaneWave, way.X, way.Y, way.Z),
            PointSource { Position: var place, Strength: var strength } => new(
                ExcitationKind.PointSource,
                place.X,
                place.Y,
                place.Z
            )
            {
                Strength =
                    strength == SourceStrength.One
                        ? null
                        : [strength.Amplitude.Real, strength.Amplitude.Imaginary, strength.PowerOfK],
            },
            LoadCase sum => new(ExcitationKind.LoadCase, 0, 0, 0)
            {
                Case = sum.Name,
                Terms = Array.ConvertAll(sum.Terms, Of),
            },
            _ => new(ExcitationKind.SurfaceDrive, 0, 0, 0) { Case = (incident as SurfaceDrive)?.Case },
        };

    public IncidentField ToExcitation(int dimension) =>
        Kind switch
        {
            ExcitationKind.PointSource => new PointSource(new(X, Y, Z), dimension)
            {
                Strength = Strength is [var real, var imaginary, var power]
                    ? new(new(real, imaginary), power)
                    : SourceStrength.One,
            },
            ExcitationKind.SurfaceDrive => new SurfaceDrive { Case = Case },
            ExcitationKind.LoadCase => new LoadCase(
                Case ?? "",
                Array.ConvertAll(Terms ?? [], term => term.ToExcitation(dimension))
            ),
            _ => new PlaneWave(new(X, Y, Z)),
        };
}

internal sealed record ConditionSettings(ConditionKind Kind, double Real, double Imaginary, string? Group)
    : StoredSettings
{
    /// <summary>The real and the imaginary part of a velocity beside an impedance.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double[]? Velocity { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public FluidSettings? Inside { get; init; }

    public static ConditionSettings Of(SurfaceCondition condition) =>
        new(condition.Kind, condition.Value.Real, condition.Value.Imaginary, condition.Group)
        {
            Velocity = condition.Velocity == 0 ? null : [condition.Velocity.Real, condition.Velocity.Imaginary],
            Inside = condition.Inside is { } fluid ? FluidSettings.Of(fluid) : null,
        };

    public SurfaceCondition ToCondition() =>
        new(Kind, new(Real, Imaginary))
        {
            Group = Group,
            Velocity = Velocity is [var real, var imaginary] ? new(real, imaginary) : default,
            Inside = Inside?.ToFluid(),
        };
}

internal sealed record FluidSettings(double Density, double SoundSpeed, double ReferencePressure) : StoredSettings
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double Attenuation { get; init; }

    public static FluidSettings Of(Fluid fluid) =>
        new(fluid.Density, fluid.SoundSpeed, fluid.ReferencePressure) { Attenuation = fluid.Attenuation };

    public Fluid ToFluid() =>
        new(Density, SoundSpeed) { ReferencePressure = ReferencePressure, Attenuation = Attenuation };
}

/// <summary>A stored <see cref="MirrorPlane"/>, on which the mesh has been placed.</summary>
internal sealed record PlaneSettings(Coordinate Coordinate, double Position, PlaneKind Kind, int Side, bool IsUnfolded)
    : StoredSettings
{
    /// <summary>Null for no planes.</summary>
    public static PlaneSettings[]? Of(IReadOnlyList<MirrorPlane> planes) =>
        planes is []
            ? null
            :
            [
                .. planes.Select(one => new PlaneSettings(
                    one.Coordinate,
                    one.Position,
                    one.Kind,
                    one.Side,
                    one.IsUnfolded
                )),
            ];

    /// <exception cref="InvalidDataException">They are not at right angles, or have no side.</exception>
    public static MirrorPlane[] ToPlanes(PlaneSettings[]? stored) =>
        stored is null ? []
        : stored.DistinctBy(one => one.Coordinate).Count(one => Enum.IsDefined(one.Coordinate) && one.Side is 1 or -1)
        == stored.Length
            ? Array.ConvertAll(stored, one => new MirrorPlane(one.Coordinate, one.Position, one.Kind)
            {
                Side = one.Side,
                IsUnfolded = one.IsUnfolded,
            })
        : throw new InvalidDataException("Its planes are not at right angles, or have no side.");
}

internal sealed record GroupSettings(string Name, int? Number) : StoredSettings;

/// <summary>All of a problem but the long arrays of its mesh. The properties' names are part of the format.</summary>
internal sealed record ProblemSettings(double Wavenumber, BoundaryCondition Condition, ExcitationSettings[] Excitations)
    : StoredSettings
{
    public int Dimension { get; init; } = 3;

    public CurvedSurface Surface { get; init; }

    /// <summary>For curved elements. Their arrays follow the mesh's.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public MapSettings? Map { get; init; }

    public double FirstSizeRatio { get; init; } = 1;

    public GroupSettings[] Groups { get; init; } = [];

    public Side Side { get; init; }

    public Equation Equation { get; init; }

    public int Degree { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool AutoDegree { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool HasChosenDegree { get; init; }

    public FluidSettings Fluid { get; init; } = FluidSettings.Of(Problems.Fluid.Air);

    public ConditionSettings[] Conditions { get; init; } = [];

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public PlaneSettings[]? Planes { get; init; }

    /// <summary>
    /// Whether the conditions' tables and loads follow the mesh, as <see cref="LoadEncoding"/> writes them.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool HasLoads { get; init; }

    public static ProblemSettings Of(ScatteringProblem problem) =>
        new(problem.Wavenumber, problem.Condition, [.. problem.Excitations.Select(ExcitationSettings.Of)])
        {
            Dimension = problem.Mesh.Dimension,
            Surface = problem.Mesh.Surface,
            Map = MapSettings.Of(problem.Mesh.Map),
            FirstSizeRatio = problem.Mesh.FirstSizeRatio,
            Groups = [.. problem.Mesh.Groups.Select(group => new GroupSettings(group.Name, group.Number))],
            Side = problem.Side,
            Equation = problem.Equation,
            Degree = problem.Degree,
            AutoDegree = problem.AutoDegree,
            HasChosenDegree = problem.HasChosenDegree,
            Fluid = FluidSettings.Of(problem.Fluid),
            Conditions = [.. problem.Conditions.Select(ConditionSettings.Of)],
            Planes = PlaneSettings.Of(problem.Planes),
            HasLoads = problem.Conditions.Any(condition => condition.Table is not null || condition.Loads.Length > 0),
        };

    /// <param name="vertices">The mesh's vertices.</param>
    /// <param name="corners">Its elements' corners.</param>
    /// <param name="members">The elements of each of its <see cref="Groups"/>.</param>
    /// <param name="map">Its element map, if it is curved.</param>
    /// <exception cref="InvalidDataException">The arrays are no mesh.</exception>
    /// <exception cref="InputException">The wavenumber, the condition or a wave is out of range.</exception>
    public ScatteringProblem ToProblem(Point3[] vertices, int[] corners, int[][] members, ElementMap? map = null)
    {
        var planes = PlaneSettings.ToPlanes(Planes);
        var mesh =
            IsMesh(vertices, corners, members) && (map is null || map.Parts.Length == corners.Length / Dimension)
                ? new Mesh(vertices, corners, Surface, Dimension)
                {
                    Map = map ?? ElementMap.Flat,
                    FirstSizeRatio = FirstSizeRatio,
                    Mirrors = Mirrors.InUse(planes),
                    Groups = [.. Groups.Zip(members, (group, own) => new MeshGroup(group.Name, group.Number, own))],
                }
                : throw new InvalidDataException(
                    "Its mesh is not a list of elements with finite corners and a known degree."
                );
        return new(mesh, Wavenumber, Condition, [.. Excitations.Select(one => one.ToExcitation(Dimension))])
        {
            Side = Side,
            Equation = Equation,
            Degree = Degree,
            AutoDegree = AutoDegree,
            HasChosenDegree = HasChosenDegree,
            Fluid = Fluid.ToFluid(),
            Conditions = [.. Conditions.Select(condition => condition.ToCondition())],
            Planes = planes,
        };
    }

    public static bool AreElements(Point3[] vertices, int[] corners, int dimension) =>
        corners.Length > 0
        && corners.Length % dimension == 0
        && Array.TrueForAll(corners, corner => (uint)corner < vertices.Length)
        && Array.TrueForAll(vertices, vertex => double.IsFinite(vertex.Length));

    private bool IsMesh(Point3[] vertices, int[] corners, int[][] members) =>
        Enum.IsDefined(Surface)
        && Dimension is 2 or 3
        && Degree >= 0
        && Degree <= ProblemChecks.HighestDegree(Dimension)
        && members.Length == Groups.Length
        && members.SelectMany(elements => elements).All(element => (uint)element < corners.Length / Dimension)
        && AreElements(vertices, corners, Dimension);
}
