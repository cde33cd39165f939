using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Cells;

/// <summary>
/// The polynomial through the nodes of one face. Its sides are blended over it, and each inner node adds its Lagrange
/// polynomial times what is left there. For a complete element, that is the usual shape. Coordinates are those of
/// <see cref="FaceNodes"/>, as X and Y.
/// </summary>
internal sealed class CurvedFace
{
    private static readonly Point3[] Triangle = [default, new(1, 0, 0), new(0, 1, 0)],
        Square = [default, new(1, 0, 0), new(1, 1, 0), new(0, 1, 0)];

    private readonly Point3[] corners;

    /// <summary>For each side, its offset from its chord.</summary>
    private readonly ElementPolynomial[] sides;
    private readonly (Point3 At, Point3 Offset)[] inner;
    private readonly int innerOrder;

    public CurvedFace(FaceNodes face, ReadOnlySpan<int> nodes, ReadOnlySpan<Point3> vertices)
    {
        List<Point3> ring = [];
        List<ElementPolynomial> curves = [];
        bool isCollapsed = false;
        foreach (int[] side in face.Sides)
        {
            Point3 from = vertices[nodes[side[0]]],
                to = vertices[nodes[side[^1]]];
            var offsets = new Point3[side.Length];
            for (int step = 1; step < side.Length - 1; step++)
            {
                // A node that is left out lies on the chord.
                offsets[step] = nodes[side[step]] is var node and not CellList.NoNode
                    ? vertices[node] - from - (step / (side.Length - 1.0) * (to - from))
                    : default;
                Bulge = Math.Max(Bulge, offsets[step].Length);
            }

            // A quadrilateral that repeats a corner is the triangle of its other sides.
            if (from == to && face.Sides.Length == 4 && !isCollapsed)
            {
                isCollapsed = true;
            }
            else
            {
                ring.AddRange(face.Sides.Length == 1 ? [from, to] : [from]);
                curves.Add(new(1, side.Length - 1, offsets));
            }
        }

        (corners, sides, innerOrder) = ([.. ring], [.. curves], face.InnerOrder);
        inner = new (Point3, Point3)[isCollapsed ? 0 : face.Inner.Length];
        for (int index = 0; index < inner.Length; index++)
        {
            var (node, u, v) = face.Inner[index];
            Point3 at = new(u, v, 0);
            inner[index] = (at, nodes[node] == CellList.NoNode ? default : vertices[nodes[node]] - Blend(at));
            Bulge = Math.Max(Bulge, inner[index].Offset.Length);
        }
    }

    /// <summary>About how far its nodes are from where an element of first order would have them.</summary>
    public double Bulge { get; }

    public double Size => Box.Around(corners).Diagonal;

    /// <summary>The coordinates of the corner at a position.</summary>
    public Point3 CornerAt(Point3 position) =>
        (corners.Length == 4 ? Square : Triangle)[Array.IndexOf(corners, position)];

    public Point3 At(Point3 at)
    {
        Point3 sum = Blend(at);
        foreach (var (node, offset) in inner)
        {
            double others =
                corners.Length == 3
                    ? Factor(1 - node.X - node.Y, 1 - at.X - at.Y)
                    : Factor(1 - node.X, 1 - at.X) * Factor(1 - node.Y, 1 - at.Y);
            sum += Factor(node.X, at.X) * Factor(node.Y, at.Y) * others * offset;
        }

        return sum;
    }

    /// <summary>The polynomial in x that is 1 at a lattice point, and 0 at those below it.</summary>
    private double Factor(double point, double x)
    {
        double product = 1;
        for (int step = 0; step + 0.5 < innerOrder * point; step++)
        {
            product *= ((innerOrder * x) - step) / (step + 1);
        }

        return product;
    }

    private Point3 Blend(Point3 at)
    {
        var (u, v) = (at.X, at.Y);
        Point3 origin = corners[0];
        if (corners.Length == 4)
        {
            // Coons' patch.
            Point3 bilinear =
                (u * (corners[1] - origin))
                + (v * (corners[3] - origin))
                + (u * v * (corners[2] - corners[1] - (corners[3] - origin)));
            Point3 offset =
                ((1 - v) * Side(0, u)) + (u * Side(1, v)) + (v * Side(2, 1 - u)) + ((1 - u) * Side(3, 1 - v));
            return origin + (bilinear + offset);
        }

        Point3 node = new(1 - u - v, u, v),
            sum = (u * (corners[1] - origin)) + (v * (corners[^1] - origin));
        for (int side = 0; side < sides.Length; side++)
        {
            sum += ChartLattice.Blend(sides[side], side, node);
        }

        return origin + sum;
    }

    private Point3 Side(int side, double t) => sides[side].Position(new(1 - t, t, 0));
}
