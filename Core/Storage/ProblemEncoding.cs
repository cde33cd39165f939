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
                    (incident as PointSource)?.Position ?? (incident as PlaneWave)?.GivenDirection ?? default
                ),
            ])
            .Array(problem.Mesh.Positions)
            .Array(problem.Mesh.AllCorners)
            .Value(problem.Mesh.Dimension)
            .Value(problem.Mesh.FirstSizeRatio)
            .Value(problem.Side)
            .Value(problem.Equation)
            .Value(problem.Degree)
            .Array<bool>([.. problem.Excitations.Select(incident => incident is PointSource)])
            .Array<bool>([.. problem.Excitations.Select(incident => incident is SurfaceDrive)])
            .Array<double>([problem.Fluid.Density, problem.Fluid.SoundSpeed, problem.Fluid.ReferencePressure])
            .Each(problem.Conditions, condition =>
                writer.Value(condition.Kind).Value(condition.Value).Text(condition.Group)
            )
            .Each(problem.Mesh.Groups, group =>
                writer
                    .Text(group.Name)
                    .Array<int>(group.Number is { } number ? [number] : [])
                    .Array<int>([.. group.Elements])
            );

    public static ScatteringProblem Problem(this ParcelReader reader) => reader.Problem(Checkpoint.FormatVersion);

    /// <exception cref="InvalidDataException">The mesh is none.</exception>
    /// <exception cref="InputException">The wavenumber, the condition or a wave is out of range.</exception>
    public static ScatteringProblem Problem(this ParcelReader reader, int version)
    {
        var (wavenumber, condition) = (reader.Value<double>(), reader.Value<BoundaryCondition>());
        var (surface, waves) = (reader.Value<CurvedSurface>(), reader.Array<Point3>());
        var (vertices, corners) = (reader.Array<Point3>(), reader.Array<int>());
        var (dimension, sizeRatio) = version > 1 ? (reader.Value<int>(), reader.Value<double>()) : (3, 1);
        var (side, equation, degree) =
            version > 1 ? (reader.Value<Side>(), reader.Value<Equation>(), reader.Value<int>()) : default;
        bool[] isSource = version > 1 ? reader.Array<bool>() : new bool[waves.Length];
        bool[] isDrive = version > 2 ? reader.Array<bool>() : new bool[waves.Length];
        double[] medium = version > 2 ? reader.Array<double>() : [];
        var conditions =
            version > 2
                ? reader.Each(() =>
                    new SurfaceCondition(reader.Value<ConditionKind>(), reader.Value<Complex>())
                    {
                        Group = reader.Text(),
                    }
                )
                : [];
        var groups =
            version > 2
                ? reader.Each(() =>
                    new MeshGroup(
                        $"{reader.Text()}",
                        reader.Array<int>() is [var number] ? number : null,
                        reader.Array<int>()
                    )
                )
                : [];
        bool whole =
            Enum.IsDefined(surface)
            && dimension is 2 or 3
            && degree >= 0
            && degree <= ProblemChecks.HighestDegree(dimension)
            && isSource.Length == waves.Length
            && isDrive.Length == waves.Length
            && groups.SelectMany(group => group.Elements).All(element => (uint)element < corners.Length / dimension)
            && corners.Length > 0
            && corners.Length % dimension == 0
            && Array.TrueForAll(corners, corner => (uint)corner < vertices.Length)
            && Array.TrueForAll(vertices, vertex => double.IsFinite(vertex.Length));
        var mesh = whole
            ? new Mesh(vertices, corners, surface, dimension) { FirstSizeRatio = sizeRatio, Groups = groups }
            : throw new InvalidDataException(
                "Its mesh is not a list of elements with finite corners and a known degree."
            );
        return new(mesh, wavenumber, condition, [.. waves.Select(Excitation)])
        {
            Side = side,
            Equation = equation,
            Degree = degree,
            Fluid = medium is [var density, var speed, var reference]
                ? new(density, speed) { ReferencePressure = reference }
                : Fluid.Air,
            Conditions = conditions,
        };

        IncidentField Excitation(Point3 vector, int index) =>
            isSource[index] ? new PointSource(vector, dimension)
            : isDrive[index] ? new SurfaceDrive()
            : new PlaneWave(vector);
    }

    /// <summary>Without the vector width: each machine takes its own.</summary>
    public static ParcelWriter Accuracy(this ParcelWriter writer, Accuracy accuracy) =>
        writer
            .Value(accuracy.Quadrature)
            .Value(accuracy.Compression ?? 0)
            .Value(accuracy.SinglePrecision)
            .Each(accuracy.OfEstimator is { } own ? [own] : (Accuracy[])[], own => writer.Accuracy(own));

    public static Accuracy Accuracy(this ParcelReader reader) =>
        new(reader.Value<double>(), reader.Value<double>() is > 0 and var given ? given : null, reader.Value<bool>())
        {
            OfEstimator = reader.Each(reader.Accuracy).FirstOrDefault(),
        };

    public static ParcelWriter Evaluation(this ParcelWriter writer, FieldEvaluation request) =>
        writer
            .Problem(request.Problem)
            .Vectors(request.Densities)
            .Value(request.Kind)
            .Array<Point3>(request.Targets)
            .Value(request.MayCompress)
            .Value(request.Rough ?? 0);

    public static FieldEvaluation Evaluation(this ParcelReader reader) =>
        new(reader.Problem(), reader.Vectors(), reader.Value<FieldKind>(), reader.Array<Point3>(), reader.Value<bool>())
        {
            Rough = reader.Value<double>() is > 0 and var rough ? rough : null,
        };
}
