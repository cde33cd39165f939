using System.Reflection;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using AbemCluster.Adaptivity;
using AbemCluster.Equations;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;
using AbemCluster.Planning;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Results;

/// <summary>summary.json: how the run ended, and all that is needed to repeat it.</summary>
internal static class Summary
{
    /// <summary>The version of the whole result folder.</summary>
    public const int FormatVersion = 1;

    private static readonly JsonSerializerOptions Style = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static string? Version =>
        typeof(Summary).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion;

    public static string Status(RunRecord run) =>
        run.Solution.StopReason is StopReason.Interrupted or StopReason.Failed ? Spelling.Of(run.Solution.StopReason)
        : run.Job.MissedTolerance ? "limit"
        : "finished";

    public static JsonObject Of(RunRecord run)
    {
        var solution = run.Solution;
        var last = solution.LastReport;
        return new JsonObject
        {
            ["formatVersion"] = FormatVersion,
            ["status"] = Status(run),
            ["stopReason"] = Spelling.Of(solution.StopReason),
            ["message"] = solution.StopDetail,
            ["level"] = last.Level,
            ["elements"] = last.Elements,
            ["unknowns"] = last.Unknowns,
            ["eta2"] = last.EtaSquared,
            ["estimatedError"] = last.EstimatedError,
            ["estimatedErrorDb"] = run.Job.Options.Decibels is null
                ? null
                : DecibelTolerance.Decibels(last.EstimatedError),
            ["geometryError"] = last.GeometryError,
            ["innerError"] = last.InnerError,
            ["amplification"] = last.Amplification,
            ["excitations"] = new JsonArray([
                .. run.Problem.Excitations.Select((_, number) => Excitation(run.Problem, number)),
            ]),
            ["notes"] = Texts(run.Notes),
            ["checkpoint"] = run.Checkpoint,
            ["files"] = Texts(run.Files().Select(file => file.Name)),
            ["settings"] = Settings(run, last),
            ["versions"] = new JsonObject { ["abem"] = Version, ["dotnet"] = Environment.Version.ToString() },
        };
    }

    public static void Write(TextWriter writer, JsonNode summary) => writer.WriteLine(summary.ToJsonString(Style));

    public static JsonArray Texts(IEnumerable<string> texts) => new([.. texts.Select(text => JsonValue.Create(text))]);

    private static JsonObject Settings(RunRecord run, LevelReport last)
    {
        var (problem, options) = (run.Problem, run.Job.Options);
        return new JsonObject
        {
            ["input"] = run.Job.Name,
            ["unit"] = Lengths.Symbols[(int)run.Job.Unit],
            ["surface"] = Spelling.Of(run.Job.Surface),
            ["creaseAngle"] = run.Job.CreaseAngle,
            ["k"] = problem.Wavenumber,
            ["frequency"] = problem.Frequency,
            ["density"] = problem.Fluid.Density,
            ["soundSpeed"] = problem.Fluid.SoundSpeed,
            ["attenuation"] = problem.Fluid.Attenuation,
            ["referencePressure"] = problem.Fluid.ReferencePressure,
            ["timeFactor"] = "exp(-iwt)",
            ["bc"] = Spelling.Of(problem.Condition),
            ["conditions"] = new JsonArray([.. run.Whole.Parts.Areas(run.Whole.Mesh).Select(Condition)]),
            ["planes"] = new JsonArray([.. problem.Planes.Select(Plane)]),
            ["directions"] = Vectors(problem.Excitations.OfType<PlaneWave>().Select(wave => wave.Direction)),
            ["sources"] = Vectors(problem.Excitations.OfType<PointSource>().Select(source => source.Position)),
            ["dimension"] = problem.Mesh.Dimension,
            ["curved"] = problem.Mesh.Surface == CurvedSurface.UnitSphere,
            ["firstSizeRatio"] = problem.Mesh.Dimension == 2 ? problem.Mesh.FirstSizeRatio : null,
            ["side"] = Spelling.Of(problem.Side),
            ["formulation"] = Spelling.Of(problem.Equation),
            ["degree"] = problem.Degree,
            ["autoDegree"] = problem.AutoDegree,
            ["condition"] = options.EstimateCondition,
            ["matrix"] = Spelling.Of(last.Matrix),
            ["preconditioner"] = Spelling.Of(
                PreconditionerChoice.For(options, run.Solution.Stored.Mesh, last.IsMultipole)
            ),
            ["marking"] = Spelling.Of(options.ChosenMarking),
            ["theta"] = options.Theta,
            ["refine"] = options.InitialRefinements,
            ["tolerance"] = options.Target,
            ["toleranceDb"] = options.Decibels?.Tolerance,
            ["floorDb"] = options.Decibels?.Floor,
            ["maxLevels"] = options.MaxLevels,
            ["maxElements"] = run.Job.MaxElements,
            ["maxTime"] = options.MaxTime?.TotalSeconds,
            ["maxMemoryBytes"] = options.MaxMemoryBytes,
            ["quadratureTolerance"] = last.QuadratureTolerance,
            ["compressionTolerance"] = last.CompressionTolerance,
            ["gmresTolerance"] = last.GmresTolerance,
            ["patches"] = options.PatchCount,
            ["surfaceVtu"] = run.Job.Views.SurfaceExcitations,
            ["needsCheckpoint"] =
                options.Decibels is not null
                || problem.Excitations.Any(one => one is LoadCase)
                || problem.Sources.Any(source => source.Strength != SourceStrength.One)
                || problem.Conditions.Any(one => one.Loads.Length > 0),
        };
    }

    private static JsonObject Excitation(ScatteringProblem problem, int number) =>
        new()
        {
            ["name"] = (problem.Excitations[number] as LoadCase)?.Name,
            ["description"] = ExcitationText.Describe(problem.Excitations[number]),
            ["volumeFlow"] = problem.Excitations[number].DrivesSurface
                ? Pair(SurfaceLoads.VolumeFlow(problem, number))
                : null,
        };

    private static JsonObject Load(SurfaceLoad load) =>
        new()
        {
            ["case"] = load.Case,
            ["amplitude"] = Pair(load.Amplitude),
            ["axis"] = load.Axis is { } axis ? new JsonArray(axis.X, axis.Y, axis.Z) : null,
            ["table"] = load.Table?.Name,
            ["field"] = load.Field?.Name,
            ["distance"] = load.Field?.Distance,
        };

    private static JsonArray Pair(Complex value) => new(value.Real, value.Imaginary);

    private static JsonObject Condition((SurfaceCondition Condition, double Area) part) =>
        new()
        {
            ["group"] = part.Condition.Group,
            ["kind"] = Spelling.Of(part.Condition.Kind),
            ["re"] = part.Condition.Value.Real,
            ["im"] = part.Condition.Value.Imaginary,
            ["area"] = part.Area,
            ["velocity"] = part.Condition.Velocity is var velocity && velocity != 0 ? Pair(velocity) : null,
            ["table"] = part.Condition.Table?.Name,
            ["loads"] = new JsonArray([.. part.Condition.Loads.Select(Load)]),
            ["inside"] = part.Condition.Inside is { } fluid
                ? new JsonObject
                {
                    ["density"] = fluid.Density,
                    ["soundSpeed"] = fluid.SoundSpeed,
                    ["attenuation"] = fluid.Attenuation,
                }
                : null,
        };

    private static JsonObject Plane(MirrorPlane plane) =>
        new()
        {
            ["coordinate"] = Spelling.Of(plane.Coordinate),
            ["position"] = plane.Position,
            ["kind"] = Spelling.Of(plane.Kind),
            ["side"] = plane.Side,
            ["isUnfolded"] = plane.IsUnfolded,
        };

    private static JsonArray Vectors(IEnumerable<Point3> vectors) =>
        new([.. vectors.Select(vector => new JsonArray(vector.X, vector.Y, vector.Z))]);
}
