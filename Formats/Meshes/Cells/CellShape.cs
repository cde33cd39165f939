namespace AbemCluster.Formats.Meshes.Cells;

/// <summary>A kind of element. Its nodes are its corners, and then any others.</summary>
/// <param name="Dimension">0 for a point, up to 3 for a volume.</param>
/// <param name="Corners">How many corners it has; 0 if that varies.</param>
/// <param name="Faces">The corners of each face, counterclockwise from outside. None if it is one face.</param>
internal sealed record CellShape(int Dimension, int Corners, params int[][] Faces)
{
    public static readonly CellShape Point = new(0, 1),
        Line = new(1, 2),
        Triangle = new(2, 3),
        Quadrilateral = new(2, 4),
        Polygon = new(2, 0),
        Tetrahedron = new(3, 4, Lists("021 013 123 203")),
        Pyramid = new(3, 5, Lists("0321 014 124 234 304")),
        Wedge = Prism(3),
        Hexahedron = Prism(4),
        Voxel = new(3, 8, Lists("0231 4576 0154 1375 3267 2046")),
        PolyhedronFace = new(3, 0);

    /// <summary>The second-order shapes whose nodes all formats list alike.</summary>
    public static readonly CellShape Line3 = Line.With("01"),
        Triangle6 = Triangle.With("01 12 20"),
        Quadrilateral8 = Quadrilateral.With("01 12 23 30"),
        Quadrilateral9 = Quadrilateral8.With("0123");

    public int Nodes { get; init; } = Corners;

    public int FaceCount => Math.Max(Faces.Length, 1);

    public bool HasMiddles => Middles.Length > 0;

    /// <summary>Whether it has an order above two, so that flat pieces use only its corners.</summary>
    public bool IsAboveSecondOrder => Nodes > Corners && !HasMiddles;

    /// <summary>Where the nodes after the corners lie; null if there are none, or if that is not known.</summary>
    public Func<IEnumerable<NodePlace>>? Places { get; init; }

    /// <summary>For each node after the corners, a bit for each corner that it lies between.</summary>
    private int[] Middles { get; init; } = [];

    public static CellShape Prism(int sides)
    {
        int[] bottom = (0..sides).Indices();
        return new(
            3,
            2 * sides,
            [
                [.. Enumerable.Reverse(bottom)],
                [.. bottom.Select(corner => corner + sides)],
                .. bottom.Select(int[] (a) => [a, (a + 1) % sides, ((a + 1) % sides) + sides, a + sides]),
            ]
        );
    }

    /// <summary>The shape with more nodes, each given by the corners that it lies between: "01 12 20".</summary>
    public CellShape With(string middles) =>
        this with
        {
            Nodes = Nodes + Lists(middles).Length,
            Middles = [.. Middles, .. Lists(middles).Select(corners => Bits(corners))],
            Places = () => [.. Places?.Invoke() ?? [], .. Lists(middles).Select(NodePlace.Between)],
        };

    /// <summary>The place among the nodes of the one between some corners, or -1.</summary>
    public int Between(params ReadOnlySpan<int> corners) =>
        Array.IndexOf(Middles, Bits(corners)) is var index and >= 0 ? Corners + index : -1;

    public static int[][] Lists(string digits) =>
        [
            .. digits
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(word => word.Select(digit => digit - '0').ToArray()),
        ];

    private static int Bits(ReadOnlySpan<int> corners)
    {
        int bits = 0;
        foreach (int corner in corners)
        {
            bits |= 1 << corner;
        }

        return bits;
    }
}
