using AbemCluster.Geometry;
using AbemCluster.Spooling;

namespace AbemCluster.Division;

/// <summary>The sizes of a whole mesh, and the radius of its largest element.</summary>
internal readonly record struct MeshCounts(int Vertices, int Edges, int Elements, double LargestRadius);

/// <summary>The arrays that make up a mesh, or a slice of each. Numbers are those of the whole mesh.</summary>
/// <param name="Positions">For each vertex.</param>
/// <param name="Corners">For each corner of each element, its vertex.</param>
/// <param name="Edges">For each side, its edge as an <see cref="EdgeTable"/> numbers it.</param>
/// <param name="Roots">For each element, the one of the base mesh that holds it.</param>
/// <param name="Places">For each element, where it lies on the atlas. Flat ones have none.</param>
internal sealed record MeshLists(
    SpooledArray<Point3> Positions,
    SpooledArray<int> Corners,
    SpooledArray<int> Edges,
    SpooledArray<int> Roots,
    SpooledArray<ChartPart> Places
)
{
    /// <summary>Those of a mesh that is its own base.</summary>
    public static MeshLists Of(Mesh mesh) =>
        new(
            mesh.Positions.ToArray(),
            mesh.AllCorners.ToArray(),
            Array.ConvertAll((0..mesh.AllCorners.Length).Indices(), mesh.Edges.EdgeOf),
            (0..mesh.ElementCount).Indices(),
            mesh.Map.Parts.ToArray()
        );

    /// <summary>The slices of all patches in turn.</summary>
    public static MeshLists Join(MeshLists[] slices) =>
        new(
            slices.Select(slice => slice.Positions).Join(),
            slices.Select(slice => slice.Corners).Join(),
            slices.Select(slice => slice.Edges).Join(),
            slices.Select(slice => slice.Roots).Join(),
            slices.Select(slice => slice.Places).Join()
        );

    /// <summary>The lists of some elements, with all positions.</summary>
    public MeshLists Slice(Range elements)
    {
        int each = Corners.Count / Roots.Count;
        Range sides = (each * elements.Start.Value)..(each * elements.End.Value);
        return new(
            Positions,
            Corners[sides],
            Edges[sides],
            Roots[elements],
            Places.Count == 0 ? Places : Places[elements]
        );
    }
}
