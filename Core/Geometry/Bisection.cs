namespace AbemCluster.Geometry;

/// <summary>
/// Newest vertex bisection. The closure marks edges and does not recurse over elements, so it ends for any choice of
/// refinement edges in the initial mesh. Curves go to <see cref="ExtendedBisection"/>.
/// </summary>
internal static class Bisection
{
    private const int Whole = -1;

    /// <summary>Bisects every triangle twice, or every segment once.</summary>
    public static Refinement RefineUniformly(Mesh mesh) =>
        mesh.Dimension == 2
            ? Refine(mesh, Enumerable.Range(0, mesh.ElementCount))
            : Halve(mesh, [.. Enumerable.Repeat(true, mesh.Edges.Count)]);

    /// <summary>The coarsest conforming refinement in which every marked element is bisected.</summary>
    public static Refinement Refine(Mesh mesh, IEnumerable<int> marked)
    {
        if (mesh.Dimension == 2)
        {
            return ExtendedBisection.Refine(mesh, marked);
        }

        var edges = mesh.Edges;
        var halved = new bool[edges.Count];
        foreach (int element in marked)
        {
            // Halving an edge forces the neighbour across it to halve its own refinement edge first, and so on.
            int side = 3 * element;
            while (!halved[edges.EdgeOf(side)])
            {
                halved[edges.EdgeOf(side)] = true;
                int opposite = edges.Opposite(side);
                side = opposite == EdgeTable.NoSide ? side : opposite / 3 * 3;
            }
        }

        return Halve(mesh, halved);
    }

    private static Refinement Halve(Mesh mesh, bool[] halved)
    {
        List<(int, int)> halvedEdges = [];
        var midpoints = new int[halved.Length];
        for (int edge = 0; edge < halved.Length; edge++)
        {
            midpoints[edge] = halved[edge] ? mesh.Positions.Length + halvedEdges.Count : Whole;
            if (halved[edge])
            {
                halvedEdges.Add(mesh.Edges.Ends(edge));
            }
        }

        List<int> corners = [],
            parents = [];
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            var at = mesh.Corners(element);
            Add(element, at[0], at[1], at[2], Midpoint(element, 0), Midpoint(element, 1), Midpoint(element, 2));
        }

        return Refinement.Of(mesh, [.. corners], [.. parents], [.. halvedEdges]);

        int Midpoint(int element, int side) => midpoints[mesh.Edges.EdgeOf((3 * element) + side)];

        // A son's refinement edge lies opposite the new vertex.
        void Add(int parent, int a, int b, int c, int ab, int bc = Whole, int ca = Whole)
        {
            if (ab == Whole)
            {
                corners.AddRange(a, b, c);
                parents.Add(parent);
                return;
            }

            Add(parent, c, a, ab, ca);
            Add(parent, b, c, ab, bc);
        }
    }
}
