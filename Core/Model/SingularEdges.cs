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

    /// <summary>For each element, whether it lies more than a wavelength from the ends of all such edges.</summary>
    public static bool[] FarFrom(ScatteringProblem problem)
    {
        var mesh = problem.Mesh;
        Point3[] ends = [.. Of(problem).Select(edge => mesh.Positions[mesh.AllCorners[edge.Side]])];
        var (tree, found) = (ends is [] ? null : BoxTree.Of(ends), new List<int>());
        double reach = Math.Min(problem.Wavelength, mesh.Diameter);
        return Array.ConvertAll(mesh.Elements, element =>
            tree is null || tree.Find(element.Bounds.Widened(reach), found) is []
        );
    }

    private static double Strength(ScatteringProblem problem, int side)
    {
        var (edges, parts) = (problem.Mesh.Edges, problem.Parts.OfElement);
        if (edges.OnMirrors.Contains(side) && !edges.IsSeam(side))
        {
            var (plane, normal) = (
                problem.Mesh.Mirrors.Of(problem.Mesh.Mirrors.Closing(problem.Mesh, side)).Planes[0],
                Normal(problem.Mesh, side)
            );

            return OfCrease(1 - (2 * normal[plane.Axis] * normal[plane.Axis]));
        }

        int opposite = edges.Opposite(side);
        if (opposite == EdgeTable.NoSide || parts[edges.ElementOf(side)] != parts[edges.ElementOf(opposite)])
        {
            return 1;
        }

        return OfCrease(Normal(problem.Mesh, side).Dot(Normal(problem.Mesh, opposite)));
    }

    private static double OfCrease(double cosine) =>
        cosine < CreaseCosine ? Math.Acos(Math.Max(-1, cosine)) / Math.PI : 0;

    /// <summary>An element's normal in the middle of one of its sides.</summary>
    private static Point3 Normal(Mesh mesh, int side) =>
        mesh.At(
            mesh.Edges.ElementOf(side),
            0.5 * (Point3.Axis(side % mesh.Dimension) + Point3.Axis(mesh.Edges.End(side) % mesh.Dimension))
        ).Normal;
}
