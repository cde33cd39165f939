using System.Text.Json;
using System.Text.Json.Nodes;
using AbemCluster.Adaptivity;
using AbemCluster.Estimation;
using AbemCluster.Geometry;
using AbemCluster.Geometry.Smoothing;
using AbemCluster.Jobs;
using AbemCluster.Problems;
using AbemCluster.Storage;

namespace AbemCluster.Formats.Results;

/// <summary>
/// Rebuilds a job from result files, for a folder without its checkpoint. They hold all but the hierarchy of meshes,
/// the earlier levels' fields, and the cuts and planes asked for.
/// </summary>
internal static class ResultReader
{
    /// <exception cref="InputException">The files are not those of a run.</exception>
    public static Job Read(string folder)
    {
        try
        {
            // The way through a checkpoint checks that the parts fit together.
            return Checkpoint.Read(Checkpoint.Of(Assemble(folder)));
        }
        catch (Exception error) when (error is (SystemException or JsonException) and not OutOfMemoryException)
        {
            throw new InputException(
                $"{folder} has no whole checkpoint, and its results cannot be read back. {error.Message}",
                error
            );
        }
    }

    private static Job Assemble(string folder)
    {
        using var text = File.OpenRead(Path.Combine(folder, ResultFolder.SummaryName));
        var summary = JsonNode.Parse(text) ?? throw new JsonException("The summary is empty.");
        InputException.Unless(
            Get<int>(summary, "formatVersion") <= Summary.FormatVersion,
            $"{folder} was written by a later release. Upgrade this one."
        );
        InputException.Unless(
            summary["sweep"] is null,
            $"{folder} holds a sweep whose checkpoint is lost. Name the folder of one of its wavenumbers."
        );
        var settings = Get<JsonObject>(summary, "settings");
        InputException.Unless(
            (int?)settings["surfaceVtu"] is not { } kept || kept >= ReadTable(folder, "excitations.csv").Count(),
            $"{folder} has no whole checkpoint, and --surface-vtu kept its solution out of the results. Solve it again."
        );
        InputException.Unless(
            !Get(settings, "needsCheckpoint", false),
            $"{folder} has no whole checkpoint, and its results do not hold its loads or its tolerance in dB. Solve it "
                + "again."
        );
        var last = ToLevel(new(Path.Combine(folder, SurfaceVtu.Name)), settings);

        // The results do not say which vertices were given, and which refinement put on the facets.
        last.Problem.Gaps = FacetGaps.None;
        LevelReport[] levels = [.. ReadTable(folder, "history.csv").Select(ToReport)];
        int solved = Get<int>(summary, "level");
        levels[solved] = levels[solved] with
        {
            QuadratureTolerance = Get<double>(settings, "quadratureTolerance"),
            CompressionTolerance = (double?)settings["compressionTolerance"],
            GmresTolerance = Get<double>(settings, "gmresTolerance"),
            EstimatedError = (double?)summary["estimatedError"],
            GeometryError = (double?)summary["geometryError"],
            InnerError = (double?)summary["innerError"],
            Amplification = (double?)summary["amplification"],
        };
        return new Job(last.Problem, ToOptions(settings), Targets("farfield.csv"), Targets("field.csv"))
        {
            Name = Get<string>(settings, "input"),
            Unit = (LengthUnit)Math.Max(0, Array.IndexOf(Lengths.Symbols, Get(settings, "unit", "m"))),
            Surface = Get(settings, "surface", SurfaceTreatment.Flat),
            CreaseAngle = (double?)settings["creaseAngle"],
            InHertz = File.ReadLines(Path.Combine(folder, "history.csv")).First().Contains(RunTable.HertzColumn),
            Notes = [.. Get<string[]>(summary, "notes")],
        }.At(new(SpooledLevel.Of(last), levels)) with
        {
            Ending = new(Get<StopReason>(summary, "stopReason"), (string?)summary["message"]),
        };

        Point3[] Targets(string table) =>
            [
                .. from row in ReadTable(folder, table)
                where row("excitation") == 0
                select new Point3(row("x")!.Value, row("y")!.Value, row("z")!.Value),
            ];
    }

    private static SolverOptions ToOptions(JsonNode settings) =>
        new()
        {
            Preconditioner = Get(settings, "preconditioner", Preconditioner.Auto),
            EstimateCondition = Get(settings, "condition", false),
            Marking = Get<MarkingStrategy>(settings, "marking"),
            Theta = Get<double>(settings, "theta"),
            InitialRefinements = Get<int>(settings, "refine"),
            Tolerance = (double?)settings["tolerance"],
            MaxLevels = (int?)settings["maxLevels"],
            MaxElements = (int?)settings["maxElements"],
            MaxTime = (double?)settings["maxTime"] is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
            MaxMemoryBytes = (long?)settings["maxMemoryBytes"],
        };

    private static SurfaceCondition[] ToConditions(JsonNode settings) =>
        Array.ConvertAll(Get<JsonObject[]>(settings, "conditions", []), part => new SurfaceCondition(
            Get<ConditionKind>(part, "kind"),
            new(Get<double>(part, "re"), Get<double>(part, "im"))
        )
        {
            Group = (string?)part["group"],
            Velocity = Get<double[]>(part, "velocity", []) is [var real, var imaginary]
                ? new(real, imaginary)
                : default,
            Inside = part["inside"] is { } inside ? ToFluid(inside) : null,
        });

    private static Fluid ToFluid(JsonNode settings) =>
        new(Get(settings, "density", Fluid.Air.Density), Get(settings, "soundSpeed", Fluid.Air.SoundSpeed))
        {
            ReferencePressure = Get(settings, "referencePressure", Fluid.Air.ReferencePressure),
            Attenuation = Get(settings, "attenuation", 0.0),
        };

    /// <summary>surface.vtu holds the whole body, so all planes of symmetry count as unfolded.</summary>
    private static MirrorPlane[] ToPlanes(JsonNode settings) =>
        Array.ConvertAll(PlaneSettings.ToPlanes(Get<PlaneSettings[]>(settings, "planes", [])), plane =>
            plane with
            {
                IsUnfolded = !plane.IsGround,
            }
        );

    private static LevelReport ToReport(Func<string, double?> row) =>
        new()
        {
            Level = (int)row("level")!,
            Elements = (int)row("elements")!,
            Unknowns = (int)row("unknowns")!,
            EtaSquared = row("eta2"),
            Marked = (int)row("marked")!,
            Iterations = (int)row("iterations")!,
            Condition = row("condition"),
            AssembleTime = TimeSpan.FromSeconds(row("assemble_s")!.Value),
            SolveTime = TimeSpan.FromSeconds(row("solve_s")!.Value),
            EstimateTime = TimeSpan.FromSeconds(row("estimate_s")!.Value),
            RefineTime = TimeSpan.FromSeconds(row("refine_s")!.Value),
            MatrixBytes = (long)row("matrix_bytes")!,
        };

    private static SolvedLevel ToLevel(VtuReader surface, JsonNode settings)
    {
        var problem = ToProblem(surface, settings);
        Complex[][] densities = [.. problem.Excitations.Select((_, n) => Solution(n).ToArray())];
        return new(problem, densities, [.. surface.Values("indicator")]);

        IEnumerable<Complex> Solution(int n) =>
            surface.Has($"solution_{n}")
                ? surface.Values($"solution_{n}").Chunk(2).Select(parts => new Complex(parts[0], parts[1]))
                : surface
                    .Values($"density_re_{n}")
                    .Zip(surface.Values($"density_im_{n}"), (re, im) => new Complex(re, im));
    }

    private static ScatteringProblem ToProblem(VtuReader surface, JsonNode settings)
    {
        var (equation, conditions) = (Get<Equation>(settings, "formulation"), ToConditions(settings));
        var mesh = ToMesh(surface, settings, conditions);
        IncidentField[] excitations =
        [
            .. Get<double[][]>(settings, "directions").Select(way => new PlaneWave(ToPoint(way))),
            .. Get<double[][]>(settings, "sources", [])
                .Select(place => new PointSource(ToPoint(place), mesh.Dimension)),
            .. Get<JsonObject[]>(settings, "conditions", [])
                .Zip(conditions)
                .Where(part => part.Second.Drives && Get<double>(part.First, "area") > 0)
                .Take(1)
                .Select(_ => new SurfaceDrive()),
        ];
        return new(mesh, Get<double>(settings, "k"), Get<BoundaryCondition>(settings, "bc"), excitations)
        {
            Side = Get(settings, "side", Side.Exterior),
            Equation = equation,
            Conditions = equation == Equation.Combined ? conditions : [],
            Fluid = ToFluid(settings),
            Planes = ToPlanes(settings),
            Degree = Get(settings, "degree", 0),
            AutoDegree = Get(settings, "autoDegree", false),
            HasChosenDegree = true,
        };
    }

    /// <summary>Only the groups that have a condition of their own can be told from the file.</summary>
    private static Mesh ToMesh(VtuReader surface, JsonNode settings, SurfaceCondition[] conditions)
    {
        var (isLinear, dimension) = (!surface.Has(MeshArrays.Vertices), Get(settings, "dimension", 3));
        return new(
            surface.Points(isLinear ? "position" : MeshArrays.Vertices),
            [.. surface.Values(isLinear ? "connectivity" : MeshArrays.Corners).Select(corner => (int)corner)],
            Get(settings, "curved", Get<string>(settings, "input") == "sphere")
                ? CurvedSurface.UnitSphere
                : CurvedSurface.None,
            dimension
        )
        {
            Map = MeshArrays.ToMap(surface, dimension - 1),
            Mirrors = Mirrors.InUse(ToPlanes(settings)),
            FirstSizeRatio = Get(settings, "firstSizeRatio", 1.0),
            Groups =
            [
                .. from part in conditions.Index()
                where part.Item.Group is not null
                select new MeshGroup(part.Item.Group!, null, ElementsOf(part.Index)),
            ],
        };

        int[] ElementsOf(int part) =>
            [.. from element in surface.Values("condition").Index() where element.Item == part select element.Index];
    }

    private static IEnumerable<Func<string, double?>> ReadTable(string folder, string name) =>
        ResultRows.Of(File.ReadLines(Path.Combine(folder, name)));

    private static T Get<T>(JsonNode node, string key) =>
        (
            node[key] is { } value
                ? value.Deserialize<T>(StoredJson.Style)
                : throw new JsonException($"'{key}' is missing.")
        )!;

    private static T Get<T>(JsonNode node, string key, T ifMissing) =>
        node[key] is null ? ifMissing : Get<T>(node, key);

    private static Point3 ToPoint(double[] xyz) => new(xyz[0], xyz[1], xyz[2]);
}
