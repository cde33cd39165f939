using System.Runtime.InteropServices;
using System.Xml;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Results;

/// <summary>
/// A named array of numbers. It is computed when it is written, so that many need not be held at once.
/// </summary>
internal sealed record VtuArray(
    string Name,
    Func<IEnumerable<double>> Values,
    int Components = 1,
    string Type = "Float64"
)
{
    public static VtuArray OfPoints(string name, IEnumerable<Point3> points) =>
        new(name, () => points.SelectMany(point => new[] { point.X, point.Y, point.Z }), Components: 3);

    /// <summary>NAME_re_n, NAME_im_n and NAME_abs_n.</summary>
    public static VtuArray[] OfComplex(string name, int excitation, Func<IReadOnlyCollection<Complex>> compute)
    {
        var values = new Lazy<IReadOnlyCollection<Complex>>(compute);
        return
        [
            new($"{name}_re_{excitation}", () => values.Value.Select(value => value.Real)),
            new($"{name}_im_{excitation}", () => values.Value.Select(value => value.Imaginary)),
            new($"{name}_abs_{excitation}", () => values.Value.Select(value => value.Magnitude)),
        ];
    }
}

/// <summary>
/// A VTK unstructured grid of cells of one kind, with data on the whole, on its points and on its cells.
/// </summary>
/// <param name="Points">The positions.</param>
/// <param name="Corners">The points of one cell after another.</param>
/// <param name="PerCell">2 for lines, 3 for triangles, 4 for quadrilaterals, or a Lagrange cell's points.</param>
internal sealed record VtuWriter(IReadOnlyCollection<Point3> Points, IEnumerable<int> Corners, int PerCell)
{
    /// <summary>With more excitations, writing their data as text would take longer than solving them.</summary>
    public const int MostExcitationsAsText = 8;

    private const int VtkLine = 3,
        VtkTriangle = 5,
        VtkQuad = 9,
        VtkLagrangeCurve = 68,
        VtkLagrangeTriangle = 69;

    /// <summary>1 if the cells are Lagrange curves, 2 if Lagrange triangles, and 0 if they are linear.</summary>
    public int LagrangeDimension { get; init; }

    public bool Binary { get; init; }

    public IEnumerable<VtuArray> FieldData { get; init; } = [];

    public IEnumerable<VtuArray> PointData { get; init; } = [];

    /// <summary>The first is shown by default.</summary>
    public IEnumerable<VtuArray> CellData { get; init; } = [];

    private double CellType =>
        (LagrangeDimension, PerCell) switch
        {
            (1, _) => VtkLagrangeCurve,
            (2, _) => VtkLagrangeTriangle,
            (_, 2) => VtkLine,
            (_, 3) => VtkTriangle,
            _ => VtkQuad,
        };

    public void Write(TextWriter text)
    {
        var cells = Enumerable.Range(0, Corners.Count() / PerCell);
        using var xml = XmlWriter.Create(text, new() { Indent = true, NewLineChars = "\n" });
        Begin(xml, "VTKFile", ("type", "UnstructuredGrid"), ("version", "1.0"), ("byte_order", "LittleEndian"));
        Begin(xml, "UnstructuredGrid");
        if (FieldData.Any())
        {
            WriteSection(xml, "FieldData", FieldData, tuples: null, Binary);
        }

        Begin(xml, "Piece", ("NumberOfPoints", Points.Count), ("NumberOfCells", cells.Count()));
        WriteSection(xml, "PointData", PointData, Points.Count, Binary);
        WriteSection(xml, "CellData", CellData, cells.Count(), Binary, CellData.FirstOrDefault()?.Name);
        WriteSection(
            xml,
            "Points",
            [VtuArray.OfPoints("position", Points)],
            Points.Count,
            Binary && LagrangeDimension > 0
        );
        WriteSection(
            xml,
            "Cells",
            [
                new("connectivity", () => Corners.Select(point => (double)point), Type: "Int32"),
                new("offsets", () => cells.Select(cell => PerCell * (cell + 1.0)), Type: "Int32"),
                new("types", () => cells.Select(_ => CellType), Type: "UInt8"),
            ],
            tuples: 0
        );
        xml.WriteEndDocument();
    }

    /// <summary>Attributes with no value are left out.</summary>
    private static void Begin(XmlWriter xml, string name, params (string Name, object? Value)[] attributes)
    {
        xml.WriteStartElement(name);
        foreach (var (key, value) in attributes.Where(attribute => attribute.Value is not null))
        {
            xml.WriteAttributeString(key, $"{value}");
        }
    }

    /// <summary>
    /// No array is held whole. A binary one begins with its length, which is counted if the tuples are not given.
    /// </summary>
    private static void WriteSection(
        XmlWriter xml,
        string name,
        IEnumerable<VtuArray> arrays,
        long? tuples,
        bool binary = false,
        string? shown = null
    )
    {
        Begin(xml, name, ("Scalars", shown));
        foreach (var array in arrays)
        {
            long count = (tuples * array.Components) ?? array.Values().LongCount();
            bool raw = binary && array.Type == "Float64";
            Begin(
                xml,
                "DataArray",
                ("type", array.Type),
                ("Name", array.Name),
                ("NumberOfComponents", array.Components == 1 ? null : array.Components),
                ("format", raw ? "binary" : "ascii"),
                ("NumberOfTuples", tuples is null ? count / array.Components : null)
            );
            if (raw)
            {
                WriteBase64(xml, array.Values(), count);
            }
            else
            {
                foreach (var (number, line) in array.Values().Chunk(6).Index())
                {
                    xml.WriteRaw((number == 0 ? "" : "\n") + string.Join(' ', line.Select(Numbers.Format)));
                }
            }

            xml.WriteEndElement();
        }

        xml.WriteEndElement();
    }

    private static void WriteBase64(XmlWriter xml, IEnumerable<double> values, long count)
    {
        const int ValuesAtATime = 1 << 13;
        xml.WriteBase64(BitConverter.GetBytes(checked((uint)(sizeof(double) * count))), 0, sizeof(uint));
        var bytes = new byte[sizeof(double) * ValuesAtATime];
        foreach (double[] some in values.Chunk(ValuesAtATime))
        {
            MemoryMarshal.AsBytes(some.AsSpan()).CopyTo(bytes);
            xml.WriteBase64(bytes, 0, sizeof(double) * some.Length);
        }
    }
}
