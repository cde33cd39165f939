using AbemCluster.Formats.Loads;
using AbemCluster.Formats.Meshes.Cells;
using AbemCluster.Formats.Text;

namespace AbemCluster.Formats.Meshes.Vtk;

/// <summary>VTK's XML files of unstructured grids (.vtu) and polygonal data (.vtp), of any number of pieces.</summary>
internal sealed class XmlVtkReader(XmlArrays arrays)
{
    private static readonly string[] PolyLists = ["Verts", "Lines", "Polys", "Strips"];

    public static CellList Read(Stream file) => ReadWithData(file).List;

    /// <summary>Also gives the arrays on points and cells. They are decoded only when they are read.</summary>
    public static (CellList List, List<DataArray> Arrays) ReadWithData(Stream file)
    {
        var (root, appended) = Split(Encodings.ToUtf8(InputFile.Whole(file, Array.MaxLength)));
        InputException.Unless(
            root.Name.Equals("VTKFile", StringComparison.OrdinalIgnoreCase),
            "This XML is no VTK file."
        );
        var data = root.All("UnstructuredGrid").Concat(root.All("PolyData")).FirstOrDefault()
            ?? throw new InputException(
                $"A VTK file of the type {SafeText.Quote(root["type"] ?? "")} is not read. Extract its surface, "
                    + "and save that as one .vtu or .vtp file."
            );
        var reader = new XmlVtkReader(new(root, appended, file.Length));
        var list = VtkPiece.Join(data.All("Piece").Select(reader.ReadPiece));
        return (list, [.. reader.DataOf(data, list)]);
    }

    /// <summary>Appended data are no XML, so the parser gets the file without them.</summary>
    private static (XmlOutline Root, ArraySegment<byte> Appended) Split(byte[] bytes)
    {
        int begin = bytes.AsSpan().IndexOf("<?xml"u8) is var declaration and > 0
            && bytes.AsSpan(0, declaration).Trim(" \t\r\n"u8).IsEmpty
                ? declaration
                : 0,
            tag = bytes.AsSpan().IndexOf("<AppendedData"u8),
            mark = tag < 0 ? -1 : Array.IndexOf(bytes, (byte)'_', tag);
        if (mark < 0)
        {
            return (
                XmlOutline.Parse(new MemoryStream(bytes, begin, bytes.AsSpan(begin).TrimEnd("\u001a\0"u8).Length)),
                ArraySegment<byte>.Empty
            );
        }

        int end = bytes.AsSpan().LastIndexOf("</AppendedData"u8);
        var xml = new MemoryStream([.. bytes.AsSpan(begin..mark), .. "</AppendedData></VTKFile>"u8]);
        return end > mark ? (XmlOutline.Parse(xml), new(bytes, mark + 1, end - mark - 1)) : throw FileWindow.CutOff();
    }

    /// <summary>Field data named frequency hold for all arrays.</summary>
    private IEnumerable<DataArray> DataOf(XmlOutline grid, CellList list)
    {
        var stated = Arrays(grid, "FieldData")
            .FirstOrDefault(array => NamedTable.IsFrequency(DataName.Of(array["Name"] ?? "")));
        var (firstPoint, firstCell) = (0, 0L);
        foreach (var piece in grid.All("Piece"))
        {
            var (points, cells) = (
                (int)piece.Count("NumberOfPoints"),
                PolyLists.Append("Cells").Sum(kind => piece.Count($"NumberOf{kind}"))
            );
            var (ownPoints, ownCell) = (firstPoint..(firstPoint + points), firstCell);
            foreach (
                var (array, onCells) in Arrays(piece, "PointData")
                    .Select(one => (one, false))
                    .Concat(Arrays(piece, "CellData").Select(one => (one, true)))
            )
            {
                int width = (int)Math.Clamp(array.Count("NumberOfComponents"), 1, int.MaxValue);
                var found = new DataArray(array["Name"] ?? "", onCells, width, () =>
                    onCells
                        ? OnCells(list, arrays.Read(array, (double)width * cells, allowsNaN: true), width, ownCell)
                        : (ownPoints.Indices(), arrays.Read(array, (double)width * points, allowsNaN: true))
                );
                yield return stated is not null && found.Name is { Derivatives: not null, Hertz: null }
                    ? found with
                    {
                        Name = found.Name with { Hertz = arrays.Read(stated, 1)[0] },
                    }
                    : found;
            }

            (firstPoint, firstCell) = (firstPoint + points, firstCell + cells);
        }
    }

    /// <summary>A cell of the file may have become several of the list, or none.</summary>
    private static (int[], double[]) OnCells(CellList list, double[] values, int width, long firstLabel)
    {
        (int Cell, long Row)[] rows =
        [
            .. list
                .Cells.ToArray()
                .Select((cell, index) => (index, Row: cell.Label - firstLabel))
                .Where(one => one.Row >= 0 && one.Row < values.Length / width),
        ];
        return (
            [.. rows.Select(one => one.Cell)],
            [.. rows.SelectMany(one => values.AsSpan((int)one.Row * width, width).ToArray())]
        );
    }

    private VtkPiece ReadPiece(XmlOutline xml)
    {
        var piece = new VtkPiece();
        if (xml.Count("NumberOfPoints") is > 0 and long points)
        {
            var array = Arrays(xml, "Points").FirstOrDefault() ?? throw xml.Error("the piece has no points.");
            piece.Points =
                array.Count("NumberOfComponents") == 3
                    ? arrays.Read(array, 3.0 * points)
                    : throw array.Error("points must have three components.");
        }

        for (int kind = 0; kind < PolyLists.Length; kind++)
        {
            piece.PolyCells[kind] = ReadCells(xml, PolyLists[kind], xml.Count($"NumberOf{PolyLists[kind]}"));
        }

        piece.Cells = ReadCells(xml, "Cells", xml.Count("NumberOfCells"));
        piece.Types = Read(xml, "Cells", "types", piece.Cells.Count);
        piece.FacesOf = piece.Types.Contains(VtkShapes.Polyhedron) ? ReadFaces(xml, piece.Cells.Count) : null;
        ReadData(xml, piece, onCells: true);
        ReadData(xml, piece, onCells: false);
        return piece;
    }

    private void ReadData(XmlOutline xml, VtkPiece piece, bool onCells)
    {
        foreach (var array in Arrays(xml, onCells ? "CellData" : "PointData"))
        {
            if (
                array["Name"] is { } name
                && array.Count("NumberOfComponents") <= 1
                && array["type"] is not ("String" or "Bit")
                && piece.Needs(name, onCells)
            )
            {
                int count = onCells ? piece.CellCount : piece.Points.Length / 3;
                piece.AddData(name, onCells, arrays.Read(array, count, allowsNaN: true));
            }
        }
    }

    private VtkCells ReadCells(
        XmlOutline piece,
        string list,
        double count,
        string nodes = "connectivity",
        string offsets = "offsets"
    )
    {
        double[] ends = Read(piece, list, offsets, count);
        return new(Read(piece, list, nodes, ends is [.., var last] ? last : 0), ends);
    }

    private Func<int, ArraySegment<double>> ReadFaces(XmlOutline piece, int cells)
    {
        if (Find(piece, "Cells", "faces") is not null)
        {
            // Cells that are no polyhedra have the offset -1.
            double[] ends = Read(piece, "Cells", "faceoffsets", cells);
            for (int cell = 0; cell < cells; cell++)
            {
                ends[cell] =
                    ends[cell] >= 0 ? ends[cell]
                    : cell > 0 ? ends[cell - 1]
                    : 0;
            }

            var streams = new VtkCells(Read(piece, "Cells", "faces", ends[^1]), ends);
            return cell => streams[cell].ToArray();
        }

        // Newer files list each face once, and then the faces of each polyhedron.
        var owned = ReadCells(piece, "Cells", cells, "polyhedron_to_faces", "polyhedron_offsets");
        var faces = ReadCells(
            piece,
            "Cells",
            owned.Nodes.DefaultIfEmpty(-1).Max() + 1,
            "face_connectivity",
            "face_offsets"
        );
        double allowed = 2.0 * faces.Nodes.Length;
        return cell =>
        {
            List<double> stream = [owned[cell].Length];
            foreach (double face in owned[cell])
            {
                var nodes = face >= 0 && face < faces.Count ? faces[(int)face] : [];
                stream.AddRange([nodes.Length, .. nodes]);
                InputException.Unless((allowed -= nodes.Length) >= 0, "Faces belong to more than two polyhedra.");
            }

            return stream.ToArray();
        };
    }

    private double[] Read(XmlOutline piece, string list, string name, double count) =>
        Find(piece, list, name) is { } array ? arrays.Read(array, count)
        : count == 0 ? []
        : throw piece.Error($"the piece lacks the array '{name}' in <{list}>.");

    private static XmlOutline? Find(XmlOutline piece, string list, string name) =>
        Arrays(piece, list).FirstOrDefault(array => name.Equals(array["Name"], StringComparison.OrdinalIgnoreCase));

    private static IEnumerable<XmlOutline> Arrays(XmlOutline piece, string list) =>
        piece.All(list).SelectMany(element => element.All("DataArray"));
}
