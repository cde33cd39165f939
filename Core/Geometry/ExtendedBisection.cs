namespace AbemCluster.Geometry;

/// <summary>
/// The bisection of segments by Aurada, Feischl, Führer, Karkulik and Praetorius. Halving an element halves too each
/// neighbour that is longer by more than the first mesh's largest ratio, so no ratio ever exceeds twice that.
/// </summary>
internal static class ExtendedBisection
{
    /// <summary>Keeps rounding from deciding between equal lengths.</summary>
    public const double Slack = 1.001;

    public static double SizeRatio(Mesh mesh) =>
        Enumerable
            .Range(0, mesh.ElementCount)
            .SelectMany(element => Neighbours(mesh, element).Select(other => mesh.Areas[other] / mesh.Areas[element]))
            .Append(1)
            .Max();

    public static Refinement Halve(Mesh mesh, bool[] halved)
    {
        List<(int, int)> halvedEdges = [];
        List<int> corners = [],
            parents = [];
        for (int element = 0; element < halved.Length; element++)
        {
            var (from, to) = (mesh.Corners(element)[0], mesh.Corners(element)[1]);
            if (halved[element])
            {
                int middle = mesh.Positions.Length + halvedEdges.Count;
                corners.AddRange(from, middle);
                parents.Add(element);
                halvedEdges.Add((Math.Min(from, to), Math.Max(from, to)));
                from = middle;
            }

            corners.AddRange(from, to);
            parents.Add(element);
        }

        return Refinement.Of(mesh, [.. corners], [.. parents], [.. halvedEdges]);
    }

    private static IEnumerable<int> Neighbours(Mesh mesh, int element) =>
        mesh.Edges.SidesOf(element).SelectMany(mesh.Edges.Across).Select(mesh.Edges.ElementOf);
}
