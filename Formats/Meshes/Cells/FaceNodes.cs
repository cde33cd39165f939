namespace AbemCluster.Formats.Meshes.Cells;

/// <summary>
/// Which of a shape's nodes lie on one of its faces, by their places in the cell's list. A line is a face with one
/// side. A triangle's corners are at (0, 0), (1, 0) and (0, 1), and a quadrilateral has (1, 1) as its third.
/// </summary>
/// <param name="Sides">For each side its evenly spaced nodes, from one corner to the next, with both.</param>
/// <param name="Inner">The other nodes, with their coordinates.</param>
internal sealed record FaceNodes(int[][] Sides, (int Node, double U, double V)[] Inner)
{
    /// <summary>The inner nodes are those of a complete element of this order.</summary>
    public int InnerOrder { get; } = Inner is [] ? 1 : (int)Math.Round(1 / Inner.Min(node => node.U));

    /// <summary>That of the polynomial on a triangle of the face.</summary>
    public int Degree => (Sides.Length == 4 ? 2 : 1) * Math.Max(InnerOrder, Sides.Max(side => side.Length - 1));

    public static FaceNodes Of(CellShape shape, int face)
    {
        int[] ring = shape.Faces.Length > 0 ? shape.Faces[face] : (0..shape.Corners).Indices();
        var own = shape
            .Places!()
            .Select((place, index) => (Node: shape.Corners + index, Place: place))
            .Where(node => node.Place.Corners.All(ring.Contains))
            .ToArray();
        return new(
            [.. ring.Zip(ring.Length == 2 ? ring[1..] : [.. ring[1..], ring[0]], Side)],
            [
                .. from node in own
                where node.Place.Corners.Length > 2
                let third = ring.Length == 4 ? node.Place.Weight(ring[2]) : 0
                select (node.Node, node.Place.Weight(ring[1]) + third, node.Place.Weight(ring[^1]) + third),
            ]
        );

        int[] Side(int start, int end) =>
            [
                start,
                .. from node in own
                where node.Place.Corners.All(corner => corner == start || corner == end)
                orderby node.Place.Weight(end)
                select node.Node,
                end,
            ];
    }
}
