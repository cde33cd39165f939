namespace AbemCluster.Geometry;

/// <summary>A finer mesh whose new vertices are numbered after the coarse ones.</summary>
/// <param name="Mesh">The fine mesh.</param>
/// <param name="Parents">For each fine element, the coarse element that holds it.</param>
/// <param name="Parts">Into how many equal parts a coarse edge is cut, if it is cut.</param>
/// <param name="OnEdges">The new vertex that lies so many parts from the lower end of a coarse edge.</param>
internal sealed record Subdivision(
    Mesh Mesh,
    int[] Parents,
    int Parts,
    Func<IReadOnlyDictionary<(int Low, int High, int Steps), int>> OnEdges
)
{
    public static Subdivision Of(Refinement refinement)
    {
        int first = refinement.Mesh.Positions.Length - refinement.HalvedEdges.Length;
        return new(refinement.Mesh, refinement.Parents, 2, () =>
            refinement
                .HalvedEdges.Index()
                .ToDictionary(one => (one.Item.Low, one.Item.High, 1), one => first + one.Index)
        );
    }
}
