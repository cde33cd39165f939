using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes;

/// <summary>
/// Collects Gmsh's elements, and makes a surface of them: the skin of any volume, and the faces of no volume.
/// Lines count only if there is nothing else.
/// </summary>
internal sealed class GmshElements
{
    private static readonly int[][] Triangle =

        [
            [0, 1, 2],
        ],
        Quadrilateral =

        [
            [0, 1, 2, 3],
        ];
    private static readonly int[][] Tetrahedron =
    [
        [0, 2, 1],
        [0, 1, 3],
        [1, 2, 3],
        [2, 0, 3],
    ];
    private static readonly int[][] Hexahedron =
    [
        [0, 3, 2, 1],
        [4, 5, 6, 7],
        [0, 1, 5, 4],
        [1, 2, 6, 5],
        [2, 3, 7, 6],
        [3, 0, 4, 7],
    ];
    private static readonly int[][] Prism =
    [
        [0, 2, 1],
        [3, 4, 5],
        [0, 1, 4, 3],
        [1, 2, 5, 4],
        [2, 0, 3, 5],
    ];
    private static readonly int[][] Pyramid =
    [
        [0, 3, 2, 1],
        [0, 1, 4],
        [1, 2, 4],
        [2, 3, 4],
        [3, 0, 4],
    ];

    /// <summary>
    /// By Gmsh's type number, less one: the nodes, and the faces by their corners. Types from 8 on are curved.
    /// </summary>
    private static readonly (int Nodes, int[][] Faces)[] Types =
    [
        (2, []),
        (3, Triangle),
        (4, Quadrilateral),
        (4, Tetrahedron),
        (8, Hexahedron),
        (6, Prism),
        (5, Pyramid),
        (3, []),
        (6, Triangle),
        (9, Quadrilateral),
        (10, Tetrahedron),
        (27, Hexahedron),
        (18, Prism),
        (14, Pyramid),
        (1, []),
        (8, Quadrilateral),
        (20, Hexahedron),
        (15, Prism),
        (13, Pyramid),
    ];

    private readonly List<int[]> faces = [];
    private readonly List<int> lines = [];
    private readonly HashSet<(Key, Key)> cells = [];
    private readonly Dictionary<Key, int[]> skin = [];
    private readonly HashSet<Key> cellFaces = [];
    private bool curved;

    public static int NodeCount(long type) =>
        type >= 1 && type <= Types.Length
            ? Types[type - 1].Nodes
            : throw new InputException($"Gmsh elements of type {type} are not read. Mesh with order 1 or 2.");

    public void Add(long type, int[] nodes)
    {
        int[][] own = [.. Types[type - 1].Faces.Select(face => Array.ConvertAll(face, corner => nodes[corner]))];
        curved |= type >= 8 && nodes.Length > 1;
        if (own.Length == 0)
        {
            lines.AddRange(nodes.Length > 1 ? nodes[..2] : []);
        }
        else if (own.Length == 1)
        {
            faces.Add(own[0]);
        }
        else if (own.Length > 1 && cells.Add((Key.Of(own[0]), Key.Of(own[1]))))
        {
            cellFaces.UnionWith(own.Select(Key.Of));

            // Version 2 repeats a cell for each of its groups. A face that two cells share is inside.
            foreach (int[] face in own.Where(face => !skin.Remove(Key.Of(face))))
            {
                skin.Add(Key.Of(face), face);
            }
        }
    }

    public Mesh ToMesh(List<Point3> vertices)
    {
        InputException.Unless(
            faces.Count + skin.Count + lines.Count > 0,
            "The file has no line, surface or volume elements. Mesh it, and if it has physical groups, put the "
                + "curves or surfaces in one."
        );
        List<string> repairs = [];
        if (cells.Count > 0)
        {
            repairs.Add($"The skin of {cells.Count} volume elements is taken as surface.");
        }

        if (curved)
        {
            repairs.Add("Second-order elements are taken as flat, through their corners.");
        }

        return faces.Count + skin.Count == 0
            ? MeshBuilder.Build(new([.. vertices], [.. lines], Dimension: 2) { Repairs = [.. repairs] })
            : Polygons.ToMesh(
                vertices,
                skin.Values.Concat(faces.Where(face => !cellFaces.Contains(Key.Of(face)))),
                repairs
            );
    }

    /// <summary>A face's corners in increasing order.</summary>
    private readonly record struct Key(int A, int B, int C, int D)
    {
        public static Key Of(int[] face)
        {
            int[] sorted = [.. face.Order(), -1];
            return new(sorted[0], sorted[1], sorted[2], sorted[3]);
        }
    }
}
