using AbemCluster.Formats.Meshes.Gmsh;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Cad;

/// <summary>The triangles on the faces of a CAD model. They share a vertex where their corners are equal.</summary>
internal sealed class FaceMesh
{
    public FaceMesh(FaceTriangle[] triangles)
    {
        Point3[] corners = [.. triangles.SelectMany(triangle => triangle.Nodes[..3])];
        (Triangles, Vertices) = (triangles, [.. corners.Distinct()]);
        var numbers = Vertices.Index().ToDictionary(vertex => vertex.Item, vertex => vertex.Index);
        Corners = Array.ConvertAll(corners, corner => numbers[corner]);
        Edges = new(Corners, 3);
        ElementsOfFace = Enumerable.Range(0, Count).ToLookup(element => triangles[element].Face);
        var edges = Enumerable.Range(0, Corners.Length).ToLookup(Edges.EdgeOf);
        RimSides = [.. edges.Where(sides => sides.Count() == 1).Select(sides => sides.Single())];
        Doubled =
        [
            .. from sides in edges
            where sides.CountBy(side => triangles[side / 3].Face).Any(face => face.Value > 2)
            from side in sides
            select side / 3,
        ];
    }

    public FaceTriangle[] Triangles { get; }

    public Point3[] Vertices { get; }

    public int[] Corners { get; }

    public EdgeTable Edges { get; }

    public ILookup<int, int> ElementsOfFace { get; }

    /// <summary>The sides that are alone on their edge.</summary>
    public int[] RimSides { get; }

    /// <summary>The elements on edges that one face uses more than twice, where too few elements go round it.</summary>
    public int[] Doubled { get; }

    public int Count => Triangles.Length;

    /// <summary>The flat triangle of an element's corners.</summary>
    public Simplex this[int element] =>
        Simplex.Triangle(Triangles[element].Nodes[0], Triangles[element].Nodes[1], Triangles[element].Nodes[2]);

    /// <param name="file">A Gmsh mesh in which each face is the physical group of its number.</param>
    public static FaceMesh Read(Stream file)
    {
        var list = GmshReader.Read(file);
        var (cells, lines) = (new List<int>(), new HashSet<(int From, int To)>());
        for (int cell = 0; cell < list.Cells.Length; cell++)
        {
            // Where a face's parameters collapse, as at a pole, Gmsh may write triangles with two equal corners.
            switch (list.Corners(list.Cells[cell]))
            {
                case [var from, var to]:
                    lines.UnionWith([(from, to), (to, from)]);
                    break;
                case [var a, var b, var c] when new[] { a, b, c }.DistinctBy(node => list.Vertices[node]).Count() == 3:
                    cells.Add(cell);
                    break;
            }
        }

        return new([
            .. from face in list.Groups.On([.. cells], list.Cells)
            from element in face.Elements
            let nodes = list.Nodes(list.Cells[cells[element]]).ToArray()
            select new FaceTriangle(
                face.Number!.Value,
                Array.ConvertAll(nodes, node => list.Vertices[node]),
                [.. Enumerable.Range(0, 3).Select(side => lines.Contains((nodes[side], nodes[(side + 1) % 3])))]
            ),
        ]);
    }

    /// <summary>Whether a side follows an edge of the model.</summary>
    public bool IsOnCurve(int side) => Edges.Opposite(side) < 0 || Triangles[side / 3].OnCurve[side % 3];

    /// <summary>The nodes of a side from one end to the other, for triangles of an order.</summary>
    public Point3[] Side(int side, int order)
    {
        var (own, first) = (Triangles[side / 3].Nodes, side % 3);
        return [own[first], .. own.AsSpan(3 + (first * (order - 1)), order - 1), own[(first + 1) % 3]];
    }
}
