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
    public static ProblemOutline Of(ScatteringProblem problem)
    {
        var (mesh, scene) = (problem.Mesh, problem.Mesh.Scene with { IsIndivisible = problem.IsIndivisible });
        var (vertices, corners) = Numbered([.. mesh.Corners(0)]);
        LocalElements first = new(
            Array.ConvertAll(vertices, vertex => mesh.Positions[vertex]),
            corners,
            mesh.IsCurved ? [mesh.Map.Parts[0]] : [],
            []
        );
        return new(problem.On(MeshOf(mesh, first, mesh.Scene, [0])), scene, problem.PartsInUse);
    }

    /// <summary>The vertices of some corners in increasing order, and the corners as places in that list.</summary>
    public static (int[] Vertices, int[] Corners) Numbered(int[] corners)
    {
        int[] vertices = Indexing.SortedSet([.. corners]);
        return (vertices, Array.ConvertAll(corners, vertex => Array.BinarySearch(vertices, vertex)));
    }

    /// <summary>The problem on some elements, and the number that each of its vertices has in the whole mesh.</summary>
    /// <param name="cells">The elements, in spatial order.</param>
    public (ScatteringProblem Problem, int[] Vertices) On(ElementRecord[] cells)
    {
        var (places, dimension) = ((0..cells.Length).Indices(), Sample.Mesh.Dimension);
        Array.Sort(Array.ConvertAll(cells, cell => cell.Element), places);
        Corner[] all =
        [
            .. places.SelectMany(_ => Enumerable.Range(0, dimension), (cell, corner) => cells[cell][corner]),
        ];
        var (vertices, corners) = Numbered(Array.ConvertAll(all, corner => corner.Vertex));
        var positions = new Point3[vertices.Length];
        foreach (var (vertex, corner) in corners.Zip(all))
        {
            positions[vertex] = corner.Position;
        }

        LocalElements elements = new(
            positions,
            corners,
            Sample.Mesh.IsCurved ? Array.ConvertAll(places, cell => cells[cell].Place) : [],
            Array.ConvertAll(places, cell => cells[cell].Traits)
        );
        return (On(elements, Indexing.Inverse(places)), vertices);
    }

    /// <summary>
    /// The problem on some elements, which keep the order that they and their vertices have in the whole.
    /// </summary>
    /// <param name="elements">The elements.</param>
    /// <param name="order">Their spatial order. It is for a part, since a whole mesh finds its own.</param>
    public ScatteringProblem On(LocalElements elements, int[] order)
    {
        var problem = Sample.On(MeshOf(Sample.Mesh, elements, Scene, order));
        problem.Parts = new(SurfaceParts.ConditionsOf(problem), Array.ConvertAll(elements.Traits, one => one.Part));
        problem.PartsInUse = PartsInUse;
        problem.ElementSides = Array.ConvertAll(elements.Traits, one => one.Side);
        problem.ElementsClosed = Array.ConvertAll(elements.Traits, one => one.IsClosed);
        return problem;
    }

    private static Mesh MeshOf(Mesh like, LocalElements elements, Scene scene, int[] order) =>
        new(elements.Positions, elements.Corners, like.Surface, like.Dimension)
        {
            Map = like.Map.Atlas is { } atlas ? new(atlas, elements.Places) : ElementMap.Flat,
            FirstSizeRatio = like.FirstSizeRatio,
            Mirrors = like.Mirrors,
            Scene = scene,
            Order = order.Length < scene.Elements ? new(order) : null,
        };
}

/// <summary>Some elements, with numbers of their own for their vertices. Only curved ones have places.</summary>
internal sealed record LocalElements(Point3[] Positions, int[] Corners, ChartPart[] Places, ElementTraits[] Traits);
