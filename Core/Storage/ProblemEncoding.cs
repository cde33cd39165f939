using AbemCluster.Compression;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Storage;

/// <summary>Problems, accuracies and requests for fields in a parcel, exact to the last bit.</summary>
internal static class ProblemEncoding
{
    public static ParcelWriter Problem(this ParcelWriter writer, ScatteringProblem problem) =>
        writer
            .Value(problem.Wavenumber)
            .Value(problem.Condition)
            .Value(problem.Mesh.Surface)
            .Array<Point3>([
                .. problem.Excitations.Select(incident =>
                    (incident as PointSource)?.Position ?? ((PlaneWave)incident).GivenDirection
                ),
            ])
            .Array(problem.Mesh.Positions)
            .Array(problem.Mesh.AllCorners)
            .Json(
                new Kind(
                    problem.Mesh.Dimension,
                    problem.Mesh.FirstSizeRatio,
                    problem.Side,
                    problem.Equation,
                    problem.Degree,
                    [
                        .. problem
                            .Excitations.Index()
                            .Where(entry => entry.Item is PointSource)
                            .Select(entry => entry.Index),
                    ]
                )
            );

    public static ScatteringProblem Problem(this ParcelReader reader) => reader.Problem(Checkpoint.FormatVersion);

    /// <exception cref="InvalidDataException">The mesh is none.</exception>
    /// <exception cref="InputException">The wavenumber, the condition or a wave is out of range.</exception>
    public static ScatteringProblem Problem(this ParcelReader reader, int version)
    {
        var (wavenumber, condition) = (reader.Value<double>(), reader.Value<BoundaryCondition>());
        var (surface, waves) = (reader.Value<CurvedSurface>(), reader.Array<Point3>());
        var (vertices, corners) = (reader.Array<Point3>(), reader.Array<int>());
        var kind = version > 1 ? reader.Json<Kind>() : new(3, 1, Side.Exterior, Equation.FirstKind, 0, []);
        if (
            !(
                Enum.IsDefined(surface)
                && kind is { Dimension: 2, Degree: >= 0 and <= 4 } or { Dimension: 3, Degree: >= 0 and <= 2 }
                && corners.Length > 0
                && corners.Length % kind.Dimension == 0
                && Array.TrueForAll(corners, corner => (uint)corner < vertices.Length)
                && Array.TrueForAll(vertices, vertex => double.IsFinite(vertex.Length))
            )
        )
        {
            throw new InvalidDataException(
                "Its mesh is not a list of elements with finite corners and a known degree."
            );
        }

        var mesh = new Mesh(vertices, corners, surface, kind.Dimension) { FirstSizeRatio = kind.FirstSizeRatio };
        IncidentField[] excitations =
        [
            .. waves.Select(
                (vector, index) =>
                    kind.Sources.Contains(index)
                        ? new PointSource(vector, kind.Dimension)
                        : (IncidentField)new PlaneWave(vector)
            ),
        ];
        return new(mesh, wavenumber, condition, excitations)
        {
            Side = kind.Side,
            Equation = kind.Equation,
            Degree = kind.Degree,
        };
    }

    /// <summary>Without the vector width: each machine takes its own.</summary>
    public static ParcelWriter Accuracy(this ParcelWriter writer, Accuracy accuracy) =>
        writer.Value(accuracy.Quadrature).Value(accuracy.Compression ?? 0).Value(accuracy.SinglePrecision);

    public static Accuracy Accuracy(this ParcelReader reader) =>
        new(reader.Value<double>(), reader.Value<double>() is > 0 and var given ? given : null, reader.Value<bool>());

    public static ParcelWriter Evaluation(this ParcelWriter writer, FieldEvaluation request) =>
        writer
            .Problem(request.Problem)
            .Vectors(request.Densities)
            .Value(request.Kind)
            .Array<Point3>(request.Targets)
            .Value(request.MayCompress);

    public static FieldEvaluation Evaluation(this ParcelReader reader) =>
        new(
            reader.Problem(),
            reader.Vectors(),
            reader.Value<FieldKind>(),
            reader.Array<Point3>(),
            reader.Value<bool>()
        );

    /// <summary>What a problem of format version 1 lacks. The sources are numbers of excitations.</summary>
    private sealed record Kind(
        int Dimension,
        double FirstSizeRatio,
        Side Side,
        Equation Equation,
        int Degree,
        int[] Sources
    );
}
