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
    /// <param name="problem">The problem.</param>
    /// <param name="across">If its mesh is a part of a larger one, what lies across the sides where it was cut.</param>
    public static IEnumerable<(int Side, double Strength)> Of(
        ScatteringProblem problem,
        IReadOnlyDictionary<int, Face>? across = null
    ) =>
        from side in Enumerable.Range(0, problem.Mesh.AllCorners.Length)
        let strength = Strength(problem, side, across)
        where strength > 0
        select (side, strength);

    /// <summary>For each element, whether it lies more than a wavelength from the ends of all such edges.</summary>
    public static bool[] FarFrom(ScatteringProblem problem, Point3[] ends)
    {
        var mesh = problem.Mesh;
        var (tree, found) = (ends is [] ? null : BoxTree.Of(ends), new List<int>());
        double reach = Math.Min(problem.Wavelength, mesh.Diameter);
        return Array.ConvertAll(mesh.Elements, element =>
            tree is null || tree.Find(element.Bounds.Widened(reach), found) is []
        );
    }

    public static Face FaceAt(ScatteringProblem problem, int side) =>
        new(problem.Parts.OfElement[problem.Mesh.Edges.ElementOf(side)], Normal(problem.Mesh, side));

    private static double Strength(ScatteringProblem problem, int side, IReadOnlyDictionary<int, Face>? across)
    {
        var edges = problem.Mesh.Edges;
        if (edges.OnMirrors.Contains(side) && !edges.IsSeam(side))
        {
            var (plane, normal) = (
                problem.Mesh.Mirrors.Of(problem.Mesh.Mirrors.Closing(problem.Mesh, side)).Planes[0],
                Normal(problem.Mesh, side)
            );

            return OfCrease(1 - (2 * normal[plane.Axis] * normal[plane.Axis]));
        }

        var own = FaceAt(problem, side);
        Face? other =
            edges.Opposite(side) is var opposite and not EdgeTable.NoSide ? FaceAt(problem, opposite)
            : across?.ContainsKey(side) == true ? across[side]
            : null;
        return other is var (part, otherNormal) && part == own.Part ? OfCrease(own.Normal.Dot(otherNormal)) : 1;
    }

    private static double OfCrease(double cosine) =>
        cosine < CreaseCosine ? Math.Acos(Math.Max(-1, cosine)) / Math.PI : 0;

    /// <summary>An element's normal in the middle of one of its sides.</summary>
    private static Point3 Normal(Mesh mesh, int side) =>
        mesh.At(
            mesh.Edges.ElementOf(side),
            0.5 * (Point3.Axis(side % mesh.Dimension) + Point3.Axis(mesh.Edges.End(side) % mesh.Dimension))
        ).Normal;

    /// <summary>An element as one of its sides shows it: the number of its condition, and its normal there.</summary>
    public readonly record struct Face(int Part, Point3 Normal);
}
