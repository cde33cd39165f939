namespace AbemCluster.Geometry;

/// <summary>A refined mesh, and how it descends from the coarse one, whose vertices keep their numbers.</summary>
/// <param name="Mesh">The fine mesh.</param>
/// <param name="Parents">For each fine element, the coarse element that holds it.</param>
/// <param name="HalvedEdges">For each new vertex, in order, the ends of the coarse edge that it halves.</param>
internal sealed record Refinement(Mesh Mesh, int[] Parents, (int Low, int High)[] HalvedEdges)
{
    /// <summary>Places the new vertices on the coarse mesh's surface, and makes the fine mesh.</summary>
    /// <param name="coarse">The coarse mesh.</param>
    /// <param name="corners">The fine elements' corners. New vertices are numbered after the coarse ones.</param>
    /// <param name="parents">For each fine element, the coarse element that holds it.</param>
    /// <param name="halvedEdges">For each new vertex, the ends of the coarse edge that it halves.</param>
    public static Refinement Of(Mesh coarse, int[] corners, int[] parents, (int Low, int High)[] halvedEdges)
    {
        Point3[] vertices = [.. coarse.Positions, .. halvedEdges.Select(edge => coarse.Midpoint(edge.Low, edge.High))];
        var parts = new ChartPart[coarse.Map.IsFlat ? 0 : parents.Length];

        // Two charts may round a vertex differently, and its first element decides.
        for (int element = parts.Length - 1; element >= 0; element--)
        {
            var parent = coarse.Map.Parts[parents[element]];
            parts[element] = parent.Within(Place(element, 0), Place(element, 1), Place(element, 2));
        }

        return new(coarse.Refined(vertices, corners, parents, parts), parents, halvedEdges);

        // Gives a corner in its parent, and moves it to the surface if it is new.
        Point3 Place(int element, int corner)
        {
            int vertex = corners[(coarse.Dimension * element) + (corner % coarse.Dimension)];
            Point3 node = InParent(coarse, parents[element], vertex, halvedEdges);
            if (vertex >= coarse.Positions.Length)
            {
                vertices[vertex] = coarse.VertexAt(parents[element], node);
            }

            return node;
        }
    }

    /// <summary>A corner of a fine element, in the barycentric coordinates of its parent.</summary>
    public Point3 CornerInParent(Mesh coarse, int element, int corner) =>
        InParent(coarse, Parents[element], Mesh.Corners(element)[corner], HalvedEdges);

    private static Point3 InParent(Mesh coarse, int parent, int vertex, (int Low, int High)[] halvedEdges)
    {
        int firstNew = coarse.Positions.Length;
        var (low, high) = vertex < firstNew ? (vertex, vertex) : halvedEdges[vertex - firstNew];
        var corners = coarse.Corners(parent);
        return 0.5 * (Point3.Axis(corners.IndexOf(low)) + Point3.Axis(corners.IndexOf(high)));
    }
}
