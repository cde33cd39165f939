using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Storage;

/// <summary>A problem in a parcel, exact to the last bit: its settings as JSON, and then its mesh's arrays.</summary>
internal static class ProblemEncoding
{
    public static ParcelWriter Problem(this ParcelWriter writer, ScatteringProblem problem)
    {
        var settings = ProblemSettings.Of(problem);
        writer
            .Json(settings)
            .Array(problem.Mesh.Positions)
            .Array(problem.Mesh.AllCorners)
            .Each(problem.Mesh.Groups, group => writer.Array<int>([.. group.Elements]));
        if (problem.Mesh.Map.Atlas is { } atlas)
        {
            writer.Array(atlas.Nodes).Array<double>(atlas.Deviations).Array(problem.Mesh.Map.Parts);
        }

        return settings.HasLoads ? writer.Loads(problem.Conditions) : writer;
    }

    /// <param name="reader">The parcel.</param>
    /// <param name="version">The format version, if the parcel is a checkpoint.</param>
    /// <exception cref="InvalidDataException">The parcel holds no problem.</exception>
    /// <exception cref="InputException">A setting is out of range, or of a later release.</exception>
    public static ScatteringProblem Problem(this ParcelReader reader, int version = Checkpoint.FormatVersion)
    {
        if (version <= PositionalProblem.LastVersion)
        {
            return PositionalProblem.Read(reader, version);
        }

        var settings = reader.Json<ProblemSettings>();
        var problem = settings.ToProblem(
            reader.Array<Point3>(),
            reader.Array<int>(),
            reader.Each(reader.Array<int>),
            settings.Map?.ToMap(
                settings.Dimension - 1,
                reader.Array<Point3>(),
                reader.Array<double>(),
                reader.Array<ChartPart>()
            )
        );
        return settings.HasLoads
            ? problem.Among(problem.Mesh, problem.Planes, reader.Loads(problem.Conditions))
            : problem;
    }
}
