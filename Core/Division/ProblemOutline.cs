using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Division;

/// <summary>All of a problem but its elements. Any of those can be added to make the problem on them.</summary>
/// <param name="Sample">The problem on one element. It has the settings and the atlas.</param>
/// <param name="Scene">The measures of the whole mesh.</param>
/// <param name="PartsInUse">The conditions that hold somewhere on it.</param>
internal sealed record ProblemOutline(ScatteringProblem Sample, Scene Scene, int[] PartsInUse)
{
    /// <param name="problem">It has its equation chosen.</param>
    public static ProblemOutline Of(ScatteringProblem problem) =>
        new(
            problem.On(MeshOf(problem.Mesh, [ElementRecord.Of(problem, 0, 0)], problem.Mesh.Scene).Mesh),
            problem.Mesh.Scene with
            {
                IsIndivisible = problem.IsIndivisible,
            },
            problem.PartsInUse
        );

    /// <summary>The problem on some elements, and the number that each of its vertices has in the whole mesh.</summary>
    /// <param name="cells">The elements, in spatial order.</param>
    public (ScatteringProblem Problem, int[] Vertices) On(ElementRecord[] cells)
    {
        var (mesh, places, vertices) = MeshOf(Sample.Mesh, cells, Scene);
        var problem = Sample.On(mesh);
        problem.Parts = new(SurfaceParts.ConditionsOf(problem), Array.ConvertAll(places, cell => cells[cell].Part));
        problem.PartsInUse = PartsInUse;
        problem.ElementSides = Array.ConvertAll(places, cell => cells[cell].Side);
        problem.ElementsClosed = Array.ConvertAll(places, cell => cells[cell].IsClosed);
        return (problem, vertices);
    }

    /// <summary>Also gives each element's place in the list. Elements and vertices keep their order.</summary>
    private static (Mesh Mesh, int[] Places, int[] Vertices) MeshOf(Mesh like, ElementRecord[] cells, Scene scene)
    {
        var (places, dimension) = ((0..cells.Length).Indices(), like.Dimension);
        Array.Sort(Array.ConvertAll(cells, cell => cell.Element), places);
        var corners = new int[dimension * cells.Length];
        for (int corner = 0; corner < corners.Length; corner++)
        {
            corners[corner] = cells[places[corner / dimension]][corner % dimension].Vertex;
        }

        int[] vertices = Indexing.SortedSet([.. corners]);
        var positions = new Point3[vertices.Length];
        for (int corner = 0; corner < corners.Length; corner++)
        {
            corners[corner] = Array.BinarySearch(vertices, corners[corner]);
            positions[corners[corner]] = cells[places[corner / dimension]][corner % dimension].Position;
        }

        var mesh = new Mesh(positions, corners, like.Surface, dimension)
        {
            Map = like.Map.Atlas is { } atlas
                ? new(atlas, Array.ConvertAll(places, cell => cells[cell].Place))
                : ElementMap.Flat,
            FirstSizeRatio = like.FirstSizeRatio,
            Mirrors = like.Mirrors,
            Scene = scene,

            // A whole mesh finds the same order again, and with it the cuts.
            Order = cells.Length < scene.Elements ? new(Indexing.Inverse(places)) : null,
        };
        return (mesh, places, vertices);
    }
}
