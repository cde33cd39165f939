namespace AbemCluster.Formats.Meshes.Cells;

/// <summary>A node's place on an edge or a face of a cell, as a weight for each of the corners there.</summary>
internal sealed record NodePlace(int[] Corners, params double[] Weights)
{
    public static NodePlace Between(int[] corners) => new(corners, [.. corners.Select(_ => 1.0 / corners.Length)]);

    public double Weight(int corner) => Array.IndexOf(Corners, corner) is var index and >= 0 ? Weights[index] : 0;
}

/// <summary>
/// How a format lists the nodes of a shape of any order: its corners, then those inside each edge, and then those
/// inside each face. Any others lie inside the volume.
/// </summary>
/// <param name="Shape">The shape of first order.</param>
/// <param name="Edges">The ends of each edge, in the direction of its nodes: "01 12 20".</param>
/// <param name="Faces">The corners of each face. Its nodes begin at the first, and go towards the second.</param>
/// <param name="InRows">Whether a face's nodes come row by row, and not in rings from the outside in.</param>
internal sealed record NodeOrder(CellShape Shape, string Edges, string Faces = "", bool InRows = false)
{
    /// <summary>The shapes of rising order that have these numbers of nodes.</summary>
    public CellShape[] From(int order, params int[] counts) =>
        [.. counts.Select((count, index) => Of(order + index, count))];

    /// <summary>An incomplete shape has nodes only on its edges, which its number of nodes shows.</summary>
    public CellShape Of(int order, int nodes) =>
        Shape with
        {
            Nodes = nodes,
            Places = () => Places(order).Take(nodes - Shape.Corners),
        };

    /// <summary>The lattice points of a face of an order, without this many of its outer rings.</summary>
    public static IEnumerable<(int I, int J)> Rings(int corners, int order, int depth)
    {
        for (int size; (size = order - ((corners == 3 ? 3 : 2) * depth)) >= 0; depth++)
        {
            (int I, int J)[] unit = corners == 3 ? [(0, 0), (1, 0), (0, 1)] : [(0, 0), (1, 0), (1, 1), (0, 1)];
            foreach (var (i, j) in size == 0 ? unit[..1] : unit)
            {
                yield return (depth + (size * i), depth + (size * j));
            }

            foreach (var (from, to) in unit.Zip([.. unit[1..], unit[0]]))
            {
                for (int step = 1; step < size; step++)
                {
                    yield return (
                        depth + ((size - step) * from.I) + (step * to.I),
                        depth + ((size - step) * from.J) + (step * to.J)
                    );
                }
            }
        }
    }

    private IEnumerable<NodePlace> Places(int order)
    {
        foreach (int[] edge in CellShape.Lists(Edges))
        {
            for (double step = 1; step < order; step++)
            {
                yield return new(edge, 1 - (step / order), step / order);
            }
        }

        foreach (int[] face in CellShape.Lists(Faces))
        {
            var inner = Rings(face.Length, order, depth: 1);
            foreach (var (i, j) in InRows ? inner.OrderBy(node => (node.J, node.I)) : inner)
            {
                var (u, v) = ((double)i / order, (double)j / order);
                yield return face.Length == 3
                    ? new(face, 1 - u - v, u, v)
                    : new(face, (1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v);
            }
        }
    }
}
