namespace AbemCluster.Geometry;

/// <summary>Newest vertex bisection. Curves go to <see cref="ExtendedBisection"/>.</summary>
internal static class Bisection
{
    private const int Whole = -1;

    /// <summary>Bisects every triangle twice, or every segment once.</summary>
    public static Refinement RefineUniformly(Mesh mesh) =>
        mesh.Dimension == 2
            ? Refine(mesh, Enumerable.Range(0, mesh.ElementCount))
            : Halve(mesh, [.. Enumerable.Repeat(true, mesh.Edges.Count)]);

    /// <summary>The coarsest conforming refinement in which every marked element is bisected.</summary>
    public static Refinement Refine(Mesh mesh, IEnumerable<int> marked) =>
        Bisect(mesh, new Closure(mesh.Edges, mesh.Areas, mesh.FirstSizeRatio).Add(marked));

    /// <summary>
    /// Bisects the elements of a <see cref="Closure"/>, and their sons where a neighbour halves a side.
    /// </summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="closure">The elements.</param>
    /// <param name="fromOutside">The sides that are halved by triangles which the mesh does not have.</param>
    public static Refinement Bisect(Mesh mesh, List<int> closure, params int[] fromOutside)
    {
        bool isCurve = mesh.Dimension == 2;
        var halved = new bool[isCurve ? mesh.ElementCount : mesh.Edges.Count];
        closure.ForEach(element => halved[isCurve ? element : mesh.Edges.EdgeOf(3 * element)] = true);
        Array.ForEach(fromOutside, side => halved[mesh.Edges.EdgeOf(side)] = true);
        return isCurve ? ExtendedBisection.Halve(mesh, halved) : Halve(mesh, halved);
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
