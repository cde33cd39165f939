using AbemCluster.Geometry;

namespace AbemCluster.Problems;

/// <summary>
/// The edges at which a solution is singular, whatever the wave: rims, creases, and borders between two conditions. On
/// a curve they are vertices.
/// </summary>
internal static class SingularEdges
{
    /// <summary>A crease turns the normal by more than about 15 degrees.</summary>
    private const double CreaseCosine = 0.965;

    /// <summary>
    /// Each such side of an element, with its strength: 1 at a rim or a border, and at a crease the angle by which the
    /// normal turns, over pi.
    /// </summary>
    public static IEnumerable<(int Side, double Strength)> Of(ScatteringProblem problem) =>
        from side in Enumerable.Range(0, problem.Mesh.AllCorners.Length)
        let strength = Strength(problem, side)
        where strength > 0
        select (side, strength);

    /// <summary>For each element, whether it has a corner on such an edge.</summary>
    public static bool[] Touching(ScatteringProblem problem)
    {
        var mesh = problem.Mesh;
        HashSet<int> vertices =
        [
            .. Of(problem)
                .SelectMany(edge => new[] { mesh.AllCorners[edge.Side], mesh.AllCorners[mesh.Edges.End(edge.Side)] }),
        ];
        return [.. mesh.AllCorners.ToArray().Chunk(mesh.Dimension).Select(vertices.Overlaps)];
    }

    private static double Strength(ScatteringProblem problem, int side)
    {
        var (edges, parts) = (problem.Mesh.Edges, problem.Parts.OfElement);
        int opposite = edges.Opposite(side);
        if (opposite == EdgeTable.NoSide || parts[edges.ElementOf(side)] != parts[edges.ElementOf(opposite)])
        {
            return 1;
        }

        double cosine = Normal(problem.Mesh, side).Dot(Normal(problem.Mesh, opposite));
        return cosine < CreaseCosine ? Math.Acos(Math.Max(-1, cosine)) / Math.PI : 0;
    }

    /// <summary>An element's normal in the middle of one of its sides.</summary>
    private static Point3 Normal(Mesh mesh, int side) =>
        mesh.At(
            mesh.Edges.ElementOf(side),
            0.5 * (Point3.Axis(side % mesh.Dimension) + Point3.Axis(mesh.Edges.End(side) % mesh.Dimension))
        ).Normal;
}
