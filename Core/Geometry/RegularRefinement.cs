namespace AbemCluster.Geometry;

/// <summary>
/// Cuts every element into similar ones, by lines parallel to its sides. Bisecting an equilateral triangle twice leaves
/// sides of 0.87 of its own, where this leaves 0.5, and high degrees feel that ratio to a high power.
/// </summary>
internal static class RegularRefinement
{
    /// <summary>Halves every edge. A son's refinement edge is parallel to its parent's.</summary>
    public static Refinement Halve(Mesh mesh)
    {
        if (mesh.Dimension == 2)
        {
            return Bisection.RefineUniformly(mesh);
        }

        List<int> corners = [];
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            var at = mesh.Corners(element);
            var (ab, bc, ca) = (Midpoint(3 * element), Midpoint((3 * element) + 1), Midpoint((3 * element) + 2));
            corners.AddRange(at[0], ab, ca, ab, at[1], bc, ca, bc, at[2], bc, ca, ab);
        }

        return Refinement.Of(
            mesh,
            [.. corners],
            Parents(mesh, mesh.Sons),
            [.. Enumerable.Range(0, mesh.Edges.Count).Select(mesh.Edges.Ends)]
        );

        int Midpoint(int side) => mesh.Positions.Length + mesh.Edges.EdgeOf(side);
    }

    /// <summary>Cuts every edge into equal parts. The surface must be flat or have a map.</summary>
    public static Subdivision Divide(Mesh mesh, int parts)
    {
        Point3[] lattice = ElementPolynomial.Lattice(mesh.Dimension - 1, parts);
        int[][] sons = [.. Sons(mesh.Dimension, parts)];
        List<Point3> vertices = [.. mesh.Positions];
        Dictionary<(int Low, int High, int Steps), int> onEdges = [];
        List<int> corners = [];
        List<ChartPart> places = [];
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            int[] numbers = Array.ConvertAll(lattice, node => Vertex(element, node));
            foreach (int[] son in sons)
            {
                corners.AddRange(son.Select(node => numbers[node]));
                if (mesh.IsCurved)
                {
                    var whole = mesh.Map.Parts[element];
                    places.Add(whole.Within(lattice[son[0]], lattice[son[1]], lattice[son[2 % son.Length]]));
                }
            }
        }

        int[] parents = Parents(mesh, sons.Length);
        return new(mesh.Refined([.. vertices], [.. corners], parents, [.. places]), parents, parts, () => onEdges);

        int Vertex(int element, Point3 node)
        {
            (int Vertex, double Weight)[] ends =
            [
                .. mesh.Corners(element)
                    .ToArray()
                    .Select((vertex, i) => (vertex, node[i]))
                    .Where(end => end.Item2 > 0)
                    .Order(),
            ];
            int number = ends switch
            {
                [var corner] => corner.Vertex,
                [var low, var high] => Numbered((low.Vertex, high.Vertex, (int)Math.Round(parts * high.Weight))),
                _ => vertices.Count,
            };
            if (number == vertices.Count)
            {
                vertices.Add(mesh.VertexAt(element, node));
            }

            return number;
        }

        int Numbered((int, int, int) place) => onEdges.TryAdd(place, vertices.Count) ? vertices.Count : onEdges[place];
    }

    private static int[] Parents(Mesh mesh, int sons) =>
        [.. Enumerable.Range(0, sons * mesh.ElementCount).Select(son => son / sons)];

    /// <summary>The corners of each son, as nodes of the lattice.</summary>
    private static IEnumerable<int[]> Sons(int corners, int parts)
    {
        for (int row = 0, first = 0; row < (corners == 3 ? parts : 1); first += parts + 1 - row++)
        {
            for (int node = first, above = first + parts + 1 - row; node < first + parts - row; node++, above++)
            {
                yield return corners == 3 ? [node, node + 1, above] : [node, node + 1];
                if (corners == 3 && node + 1 < first + parts - row)
                {
                    yield return [above + 1, above, node + 1];
                }
            }
        }
    }
}
