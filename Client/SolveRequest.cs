using AbemCluster.Adaptivity;
using AbemCluster.Formats;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Client;

/// <summary>What the user asked of abem solve, before any file is opened.</summary>
internal sealed record SolveRequest(
    string Input,
    double Wavenumber,
    BoundaryCondition Condition,
    PlaneWave[] Waves,
    SolverOptions Options
)
{
    private const int DirectionsInCut = 360;

    private static readonly Dictionary<string, Func<Mesh>> BuiltIn = new()
    {
        ["lshape"] = Shapes.LShape,
        ["sphere"] = Shapes.Sphere,
        ["cube"] = Shapes.Cube,
    };

    public static string ShapeNames => string.Join(", ", BuiltIn.Keys);

    public string? FarFieldFile { get; init; }

    public string? PointsFile { get; init; }

    public string? Folder { get; init; }

    public bool Force { get; init; }

    /// <summary>Reads the files, and makes the job.</summary>
    public Job Load()
    {
        InputException.Unless(
            BuiltIn.ContainsKey(Input) || Path.HasExtension(Input) || Path.Exists(Input),
            $"'{Input}' is neither a mesh file nor a built-in shape ({ShapeNames})."
        );
        var mesh = BuiltIn.TryGetValue(Input, out var shape) ? shape() : MeshFile.Read(Input);
        return new(
            new ScatteringProblem(mesh, Wavenumber, Condition, Waves),
            Options,
            FarFieldFile is null
                ? Cut(Waves[0].Direction)
                : PointFile.Read(FarFieldFile, direction => direction.AsDirection()),
            PointsFile is null ? [] : PointFile.Read(PointsFile, Solution.CheckPoint)
        );
    }

    /// <summary>
    /// A great circle in steps of a degree, from the forward direction, turning about the axis nearest to z.
    /// </summary>
    private static Point3[] Cut(Point3 forward)
    {
        Point3 left = Point3.Axis(Math.Abs(forward.Z) < 0.9 ? 2 : 1).Cross(forward).Unit();
        return
        [
            .. Enumerable
                .Range(0, DirectionsInCut)
                .Select(step => double.SinCosPi(2.0 * step / DirectionsInCut))
                .Select(angle => (angle.CosPi * forward) + (angle.SinPi * left)),
        ];
    }
}
