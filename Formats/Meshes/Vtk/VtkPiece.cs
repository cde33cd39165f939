using AbemCluster.Formats.Meshes.Cells;

namespace AbemCluster.Formats.Meshes.Vtk;

/// <summary>Cells as VTK stores them: all their nodes, and where each cell's end.</summary>
internal sealed record VtkCells(double[] Nodes, double[] Ends)
{
    public int Count => Ends.Length;

    public ReadOnlySpan<double> this[int cell] =>
        (cell == 0 ? 0 : Ends[cell - 1], Ends[cell]) is var (start, end)
        && start >= 0
        && start <= end
        && end <= Nodes.Length
            ? Nodes.AsSpan((int)start..(int)end)
            : throw new InputException(
                $"The offset {end} of cell {cell} is out of order, or beyond the list of nodes."
            );
}

/// <summary>The arrays of a grid, from either form of VTK file. Cells count from 0, as ParaView shows them.</summary>
internal sealed class VtkPiece
{
    /// <summary>The types of the four lists of polygonal data, in the order that their cell data have.</summary>
    private static readonly int[] PolyTypes =
    [
        VtkShapes.PolyVertex,
        VtkShapes.PolyLine,
        VtkShapes.Polygon,
        VtkShapes.Strip,
    ];

    private int[] room = new int[32];
    private int firstVertex;
    private (string Name, double[] Values)? groupData;

    public double[] Points { get; set; } = [];

    /// <summary>Lists of cells that all have one type.</summary>
    public SortedList<int, VtkCells> PolyCells { get; } = [];

    public VtkCells Cells { get; set; } = new([], []);

    public double[] Types { get; set; } = [];

    /// <summary>
    /// For a polyhedron: the number of its faces, and for each its length and nodes. Without this, that list stands in
    /// place of its nodes.
    /// </summary>
    public Func<int, ArraySegment<double>>? FacesOf { get; set; }

    public Ghosts Ghosts { get; } = new();

    public int CellCount => PolyCells.Values.Sum(cells => cells.Count) + Cells.Count;

    /// <summary>The cells of a file's pieces, which are numbered across them.</summary>
    public static CellList Join(IEnumerable<VtkPiece> pieces)
    {
        var list = new CellList();
        var (cells, ghosts) = (0L, 0);
        foreach (var piece in pieces)
        {
            ghosts += piece.AddTo(list, firstLabel: cells);
            cells += piece.CellCount;
        }

        InputException.Unless(ghosts == 0 || ghosts < cells, "All cells are marked as hidden or as ghosts.");
        list.Note("Hidden cells and ghost cells left out", ghosts);
        return list;
    }

    /// <summary>Whether data of this name mark ghosts, or give better groups than those found so far.</summary>
    public bool Needs(string name, bool onCells) =>
        Ghosts.AreMarkedBy(name, onCells)
        || (
            onCells
            && GroupTable.Rank(name) is { } rank
            && !(groupData is var (known, _) && GroupTable.Rank(known) <= rank)
        );

    /// <summary>Takes data that it <see cref="Needs"/>, a value for each cell or point.</summary>
    public void AddData(string name, bool onCells, double[] values)
    {
        if (Ghosts.AreMarkedBy(name, onCells))
        {
            Ghosts.Add(name, onCells, values);
        }
        else
        {
            groupData = (name, values);
        }
    }

    /// <summary>Returns the number of ghosts that it left out.</summary>
    private int AddTo(CellList list, long firstLabel)
    {
        Ghosts.CheckCounts(CellCount, Points.Length / 3);
        InputException.Unless(
            Types.Length == Cells.Count,
            $"The file has {Cells.Count} cells, but the types of {Types.Length}. Is it cut off?"
        );
        InputException.Unless(
            (groupData?.Values.Length ?? CellCount) == CellCount,
            $"The file has {CellCount} cells, but cell data for {groupData?.Values.Length}."
        );
        firstVertex = list.Vertices.Length;
        list.Reserve(Points.Length / 3, CellCount);
        for (int first = 0; first + 2 < Points.Length; first += 3)
        {
            list.AddVertex(new(Points[first], Points[first + 1], Points[first + 2]));
        }

        // Gmsh's physical group 0 is none.
        double? none = groupData is var (name, _) && GroupTable.Rank(name) == 0 ? 0 : null;
        var (index, ghosts) = (0, 0);
        foreach (var (kind, cells) in PolyCells.Append(new(-1, Cells)))
        {
            for (int cell = 0; cell < cells.Count; cell++, index++)
            {
                int type = kind < 0 ? (int)Types[cell] : PolyTypes[kind],
                    groups = groupData?.Values[index] is { } tag && tag != none
                        ? list.Groups.Numbered(tag)
                        : GroupTable.None;
                bool listsFaces = type == VtkShapes.Polyhedron && FacesOf is null;
                if (Ghosts.Hide(index, listsFaces ? NodesOfFaces(cells[cell]) : cells[cell]))
                {
                    ghosts++;
                }
                else if (type == VtkShapes.Polyhedron)
                {
                    AddPolyhedron(list, FacesOf is null ? cells[cell] : FacesOf(cell), firstLabel + index, groups);
                }
                else
                {
                    Add(list, type, Vertices(cells[cell], firstLabel + index), firstLabel + index, groups);
                }
            }
        }

        return ghosts;
    }

    /// <summary>A polyhedron's list of faces, less the counts in it.</summary>
    private static double[] NodesOfFaces(ReadOnlySpan<double> faces)
    {
        List<double> nodes = [];
        for (faces = faces.IsEmpty ? [] : faces[1..]; faces is [>= 0 and var n, .. var rest] && n <= rest.Length;)
        {
            nodes.AddRange(rest[..(int)n]);
            faces = rest[(int)n..];
        }

        return [.. nodes];
    }

    private static void Add(CellList list, int type, Span<int> nodes, long label, int groups)
    {
        switch (type)
        {
            case VtkShapes.Empty or VtkShapes.Vertex or VtkShapes.PolyVertex:
                return;
            case VtkShapes.PolyLine:
                list.AddPath(nodes, label, groups);
                return;
            case VtkShapes.Strip:
                list.AddStrip(nodes, label, groups);
                return;
            case VtkShapes.Polygon:
                list.AddPolygon(nodes, label, groups);
                return;
            case VtkShapes.QuadraticPolygon when nodes.Length % 2 == 0:
                int[] given = [.. nodes];
                list.AddPolygon(
                    [.. given.Select((_, i) => given[(i / 2) + (i % 2 * given.Length / 2)])],
                    label,
                    groups
                );
                return;
            case VtkShapes.Pixel when nodes.Length == 4:
                nodes[2..].Reverse();
                break;
        }

        var shape = VtkShapes.Of(type, nodes.Length);
        if (shape?.Nodes != nodes.Length)
        {
            string cell = nodes.IsEmpty ? $"Cell {label}" : $"Cell {label} at {list.Vertices[nodes[0]]}";
            throw new InputException(
                shape is null
                    ? $"{cell} is of type {type}, which is not read. Export the surface as triangles."
                    : $"{cell} has {nodes.Length} nodes, but its type {type} needs {shape.Nodes}."
            );
        }

        VtkShapes.SortEdges(type, nodes, list.Vertices);
        list.Add(shape, nodes, label, groups);
    }

    private void AddPolyhedron(CellList list, ReadOnlySpan<double> faces, long label, int groups)
    {
        double left = faces is [>= 4 and var count, ..] ? count : -1;
        for (
            faces = left < 0 ? [] : faces[1..];
            faces is [>= 3 and var corners, .. var rest] && corners <= rest.Length;
            left--
        )
        {
            list.Add(CellShape.PolyhedronFace, Vertices(rest[..(int)corners], label), label, groups);
            faces = rest[(int)corners..];
        }

        if (left != 0 || !faces.IsEmpty)
        {
            throw new InputException($"Cell {label} is a polyhedron, but its list of faces is missing or damaged.");
        }
    }

    private Span<int> Vertices(ReadOnlySpan<double> nodes, long label)
    {
        room = nodes.Length <= room.Length ? room : new int[nodes.Length];
        int count = Points.Length / 3;
        for (int i = 0; i < nodes.Length; i++)
        {
            room[i] =
                nodes[i] >= 0 && nodes[i] < count
                    ? firstVertex + (int)nodes[i]
                    : throw new InputException(
                        $"Cell {label} names point {nodes[i]}, but there are {count}, counted from 0."
                    );
        }

        return room.AsSpan(0, nodes.Length);
    }
}
