namespace AbemCluster.Geometry;

/// <summary>A refined mesh, and how it descends from the coarse one, whose vertices keep their numbers.</summary>
/// <param name="Mesh">The fine mesh.</param>
/// <param name="Parents">For each fine element, the coarse element that holds it.</param>
/// <param name="HalvedEdges">For each new vertex, in order, the ends of the coarse edge that it halves.</param>
internal sealed record Refinement(Mesh Mesh, int[] Parents, (int Low, int High)[] HalvedEdges)
{
    /// <summary>A corner of a fine element, in the barycentric coordinates of its parent.</summary>
    public Point3 CornerInParent(Mesh coarse, int element, int corner)
    {
        int vertex = Mesh.Corners(element)[corner],
            firstNew = coarse.Positions.Length;
        var (low, high) = vertex < firstNew ? (vertex, vertex) : HalvedEdges[vertex - firstNew];
        var corners = coarse.Corners(Parents[element]);
        return 0.5 * (Point3.Axis(corners.IndexOf(low)) + Point3.Axis(corners.IndexOf(high)));
    }
}
