using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Cells;

/// <summary>
/// Splits second-order elements into flat pieces through their middle nodes. A middle node belongs to its edge, so a
/// first-order neighbour is split there too, and no crack opens.
/// </summary>
internal sealed class FlatPieces
{
    /// <summary>The bulge, over the edge's length, that is worth four times the elements: an arc of 14°.</summary>
    private const double LeastBulge = 0.03;

    /// <summary>A node this far from its edge's middle is another edge's: the writer's order is wrong.</summary>
    private const double Astray = 0.45;

    private readonly CellList list;
    private readonly Dictionary<(int, int), int> middles = [];
    private readonly List<int> coarse = [];
    private double bulge;
    private string? misplaced;

    public FlatPieces(CellList list, Face[] faces)
    {
        this.list = list;
        foreach (var face in faces)
        {
            if (list.Cells[face.Cell].Shape.HasMiddles)
            {
                Register(face);
            }
        }
    }

    public bool Bends => bulge > LeastBulge && !HasMisplacedNode;

    public bool HasMisplacedNode => misplaced is not null;

    /// <summary>What is done with the second-order elements, if there are any.</summary>
    public string[] Notes =>
        middles.Count == 0 ? []
        : misplaced is not null ? [$"Second-order elements are taken as flat, since {misplaced} is far from its edge."]
        : Bends ? ["Second-order elements are split into flat pieces through their middle nodes."]
        :
        [
            "Second-order elements are taken as flat, through their corners: they bulge by at most "
                + FormattableString.Invariant($"{100 * bulge:F1}% of an edge."),
        ];

    /// <summary>Like <see cref="Polygons.TryCut"/>; a line is cut into segments.</summary>
    public bool TryCut(Face face, ReadOnlySpan<int> ring, List<int> corners)
    {
        if (ring is [int from, int to])
        {
            int middle = Own(face, 0, 1);
            corners.AddRange(middle < 0 ? [from, to] : [from, middle, middle, to]);
            return true;
        }

        if (
            ring is [int a, int b, int c, int d]
            && (Middle(a, b), Middle(b, c), Middle(c, d), Middle(d, a))
                is
                    ( >= 0, >= 0, >= 0, >= 0)
                    and var (ab, bc, cd, da)
        )
        {
            int centre = Own(face, Places(face)) is var given and >= 0
                ? given
                : list.AddVertex(Centre(ring, [ab, bc, cd, da]));
            return Polygons.TryCut(list.Vertices, [a, ab, centre, da], corners)
                && Polygons.TryCut(list.Vertices, [b, bc, centre, ab], corners)
                && Polygons.TryCut(list.Vertices, [c, cd, centre, bc], corners)
                && Polygons.TryCut(list.Vertices, [d, da, centre, cd], corners);
        }

        coarse.Clear();
        bool sound = Polygons.TryCut(list.Vertices, ring, coarse);
        for (int first = 0; first < coarse.Count; first += 3)
        {
            Split(coarse[first], coarse[first + 1], coarse[first + 2], corners);
        }

        return sound;
    }

    private void Split(int a, int b, int c, List<int> corners)
    {
        int ab = Middle(a, b),
            bc = Middle(b, c),
            ca = Middle(c, a);
        if ((ab < 0 && bc >= 0) || (ca >= 0 && (ab < 0 || bc < 0)))
        {
            Split(b, c, a, corners);
            return;
        }

        // Now the split edges are the first ones.
        corners.AddRange(
            ab < 0 ? [a, b, c]
            : bc < 0 ? [a, ab, c, ab, b, c]
            : ca < 0 ? [a, ab, c, ab, bc, c, ab, b, bc]
            : [a, ab, ca, ab, b, bc, bc, c, ca, ab, bc, ca]
        );
    }

    private void Register(Face face)
    {
        int[] places = Places(face);
        var corners = list.Corners(list.Cells[face.Cell]);
        for (int side = 0; side < places.Length; side++)
        {
            var (from, to) = (places[side], places[(side + 1) % places.Length]);
            var (a, b, middle) = (corners[from], corners[to], Own(face, from, to));
            if (middle >= 0 && a != b && middles.TryAdd((Math.Min(a, b), Math.Max(a, b)), middle))
            {
                Point3 chord = list.Vertices[b] - list.Vertices[a];
                if ((list.Vertices[middle] - list.Vertices[a] - (0.5 * chord)).Length > Astray * chord.Length)
                {
                    misplaced ??=
                        $"the middle node at {list.Vertices[middle]} of element {list.Cells[face.Cell].Label}";
                }

                Raise(chord.Cross(list.Vertices[middle] - list.Vertices[a]).Length, chord.Dot(chord));
            }
        }

        if (places.Length == 4 && Own(face, places) is var centre and >= 0)
        {
            Point3 first = list.Vertices[corners[places[0]]],
                across = list.Vertices[corners[places[2]]] - first,
                normal = across.Cross(list.Vertices[corners[places[3]]] - list.Vertices[corners[places[1]]]);
            Raise(Math.Abs(normal.Dot(list.Vertices[centre] - first)), normal.Length * across.Length);
        }
    }

    private void Raise(double height, double length) => bulge = length > 0 ? Math.Max(bulge, height / length) : bulge;

    /// <summary>Where the eight-node quadrilateral has its centre.</summary>
    private Point3 Centre(ReadOnlySpan<int> corners, ReadOnlySpan<int> sides)
    {
        Point3 centre = default;
        for (int i = 0; i < 4; i++)
        {
            centre += (0.5 * list.Vertices[sides[i]]) - (0.25 * list.Vertices[corners[i]]);
        }

        return centre;
    }

    private int[] Places(Face face) =>
        list.Cells[face.Cell].Shape is { Faces.Length: > 0 } volume
            ? volume.Faces[face.Side]
            : (0..list.Cells[face.Cell].Shape.Corners).Indices();

    /// <summary>The node that a face's own cell has between some of its corners.</summary>
    private int Own(Face face, params ReadOnlySpan<int> places)
    {
        ref var cell = ref list.Cells[face.Cell];
        return cell.Shape.Between(places) is var place and >= 0 ? list.Nodes(cell)[place] : CellList.NoNode;
    }

    private int Middle(int a, int b) => middles.GetValueOrDefault((Math.Min(a, b), Math.Max(a, b)), CellList.NoNode);
}
