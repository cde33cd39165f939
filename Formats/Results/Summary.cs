using System.Reflection;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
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

    /// <summary>A choice as flags and files spell it: max-elements for MaxElements.</summary>
    public static string Name<T>(T choice)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());

    public static void Write(TextWriter writer, RunRecord run)
    {
        var solution = run.Solution;
        var last = solution.LastReport;
        var summary = new JsonObject
        {
            ["formatVersion"] = FormatVersion,
            ["status"] = solution.StopReason is StopReason.Interrupted or StopReason.Failed
                ? Name(solution.StopReason)
                : "finished",
            ["stopReason"] = Name(solution.StopReason),
            ["message"] = solution.StopDetail,
            ["level"] = last.Level,
            ["elements"] = last.Elements,
            ["unknowns"] = last.Unknowns,
            ["eta2"] = last.EtaSquared,
            ["estimatedError"] = null,
            ["notes"] = new JsonArray([.. run.Notes.Select(note => JsonValue.Create(note))]),
            ["checkpoint"] = run.Checkpoint,
            ["settings"] = Settings(run, last),
            ["versions"] = new JsonObject
            {
                ["abem"] = typeof(Summary)
                    .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()
                    ?.InformationalVersion,
                ["dotnet"] = Environment.Version.ToString(),
            },
        };
        writer.WriteLine(summary.ToJsonString(Style));
    }

    private static JsonObject Settings(RunRecord run, LevelReport last)
    {
        var (problem, options) = (run.Solution.Last.Problem, run.Job.Options);
        return new JsonObject
        {
            ["input"] = run.Job.Name,
            ["k"] = problem.Wavenumber,
            ["timeFactor"] = "exp(-iwt)",
            ["bc"] = Name(problem.Condition),
            ["directions"] = Vectors(problem.Excitations.OfType<PlaneWave>().Select(wave => wave.Direction)),
            ["sources"] = Vectors(problem.Excitations.OfType<PointSource>().Select(source => source.Position)),
            ["dimension"] = problem.Mesh.Dimension,
            ["curved"] = problem.Mesh.Surface == CurvedSurface.UnitSphere,
            ["firstSizeRatio"] = problem.Mesh.Dimension == 2 ? problem.Mesh.FirstSizeRatio : null,
            ["side"] = Name(problem.Side),
            ["formulation"] = Name(problem.Equation),
            ["degree"] = problem.Degree,
            ["condition"] = options.EstimateCondition,
            ["matrix"] = Name(last.CompressionTolerance is null ? MatrixForm.Dense : MatrixForm.Compressed),
            ["preconditioner"] = Name(options.ChosenPreconditioner),
            ["marking"] = Name(options.Marking),
            ["theta"] = options.Theta,
            ["refine"] = options.InitialRefinements,
            ["maxLevels"] = options.MaxLevels,
            ["maxElements"] = run.Job.MaxElements,
            ["maxTime"] = options.MaxTime?.TotalSeconds,
            ["maxMemoryBytes"] = options.MaxMemoryBytes,
            ["quadratureTolerance"] = last.QuadratureTolerance,
            ["compressionTolerance"] = last.CompressionTolerance,
            ["gmresTolerance"] = last.GmresTolerance,
            ["patches"] = options.PatchCount,
        };
    }

    private static JsonArray Vectors(IEnumerable<Point3> vectors) =>
        new([.. vectors.Select(vector => new JsonArray(vector.X, vector.Y, vector.Z))]);
}
