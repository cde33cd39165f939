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
            .Array<Point3>([.. problem.Excitations.Cast<PlaneWave>().Select(wave => wave.GivenDirection)])
            .Array(problem.Mesh.Positions)
            .Array(problem.Mesh.AllCorners);

    /// <exception cref="InvalidDataException">The mesh is none.</exception>
    /// <exception cref="InputException">The wavenumber, the condition or a wave is out of range.</exception>
    public static ScatteringProblem Problem(this ParcelReader reader)
    {
        var (wavenumber, condition) = (reader.Value<double>(), reader.Value<BoundaryCondition>());
        var (surface, waves) = (reader.Value<CurvedSurface>(), reader.Array<Point3>());
        var (vertices, corners) = (reader.Array<Point3>(), reader.Array<int>());
        return
            Enum.IsDefined(surface)
            && corners.Length > 0
            && corners.Length % 3 == 0
            && Array.TrueForAll(corners, corner => (uint)corner < vertices.Length)
            && Array.TrueForAll(vertices, vertex => double.IsFinite(vertex.Length))
            ? new(new(vertices, corners, surface), wavenumber, condition, [.. waves.Select(way => new PlaneWave(way))])
            : throw new InvalidDataException("Its mesh is not a list of triangles with finite corners.");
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
}
