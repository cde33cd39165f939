using AbemCluster.Division;
using AbemCluster.Estimation;
using AbemCluster.Geometry;
using AbemCluster.Levels;
using AbemCluster.Problems;

namespace AbemCluster.Storage;

/// <summary>
/// Meshes and solved levels in a checkpoint. Their long arrays are neither copied nor read into memory.
/// </summary>
internal static class LevelEncoding
{
    /// <summary>Before this version, a level's mesh was stored as a problem of its own.</summary>
    public const int FirstVersion = 6;

    /// <summary>A mesh's base is written only if it is not that of the job's problem.</summary>
    public static ParcelWriter Mesh(this ParcelWriter writer, SpooledMesh mesh, ScatteringProblem ofJob) =>
        writer
            .Optional(mesh.Problem.Mesh == ofJob.Mesh ? null : mesh.Problem, own => writer.Problem(own))
            .Optional(mesh.IsRefined ? mesh.Lists : null, lists => writer.Lists(lists).Json(mesh.Counts))
            .Json(mesh.Census);

    /// <exception cref="InvalidDataException">The arrays are no refinement of the base mesh.</exception>
    public static SpooledMesh Mesh(this ParcelReader reader, BaseMesh ofJob, int version)
    {
        if (version < FirstVersion)
        {
            return SpooledMesh.Of(reader.Problem(version));
        }

        var own = reader.Optional(() => new BaseMesh(reader.Problem(version))) ?? ofJob;
        var lists = reader.Optional(reader.Lists);
        var counts = lists is null ? default : reader.Json<MeshCounts>();
        return lists is null || Fit(lists, counts, own.Problem.Mesh)
            ? new(own, lists is null ? null : (lists, counts), reader.Json<Census>())
            : throw new InvalidDataException("Its mesh is no refinement of the one that was given.");
    }

    public static ParcelWriter Level(this ParcelWriter writer, SpooledLevel level, ScatteringProblem ofJob) =>
        writer.Mesh(level.Mesh, ofJob).Spooled(level.Densities).Spooled(level.Indicators);

    /// <summary>Reads what follows a level's mesh.</summary>
    /// <exception cref="InvalidDataException">The solution has another size than the mesh.</exception>
    public static SpooledLevel LevelOn(this ParcelReader reader, SpooledMesh mesh)
    {
        var level = new SpooledLevel(mesh, reader.Each(reader.Spooled<Complex>), reader.Spooled<double>());
        int length = mesh.IsRefined ? mesh.Run(0..1).Nodes.SolutionLength : mesh.Base.Formulation.SolutionLength;
        return
            level.Indicators.Count == mesh.ElementCount
            && level.Densities.Length == mesh.Problem.Excitations.Count
            && level.Densities.All(density => density.Count == length)
            ? level
            : throw new InvalidDataException("Its solution does not belong to its mesh.");
    }

    public static ParcelWriter Lists(this ParcelWriter writer, MeshLists lists) =>
        writer
            .Spooled(lists.Positions)
            .Spooled(lists.Corners)
            .Spooled(lists.Edges)
            .Spooled(lists.Roots)
            .Spooled(lists.Places);

    public static MeshLists Lists(this ParcelReader reader) =>
        new(
            reader.Spooled<Point3>(),
            reader.Spooled<int>(),
            reader.Spooled<int>(),
            reader.Spooled<int>(),
            reader.Spooled<ChartPart>()
        );

    private static bool Fit(MeshLists lists, MeshCounts counts, Mesh given) =>
        counts.Elements > 0
        && (lists.Positions.Count, lists.Roots.Count) == (counts.Vertices, counts.Elements)
        && lists.Corners.Count == (long)given.Dimension * counts.Elements
        && lists.Edges.Count == lists.Corners.Count
        && lists.Places.Count == (given.IsCurved ? counts.Elements : 0)
        && lists.Positions.All(position => position.IsFinite)
        && lists.Corners.All(vertex => (uint)vertex < counts.Vertices)
        && lists.Edges.All(edge => (uint)edge < counts.Edges)
        && lists.Roots.All(root => (uint)root < given.ElementCount)
        && lists.Places.All(place =>
            (ulong)place.Chart < (ulong)given.Map.Atlas!.Count && (place.A + place.B + place.C).IsFinite
        );
}
