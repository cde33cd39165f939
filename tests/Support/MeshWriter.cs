using AbemCluster.Geometry;

namespace AbemCluster.Tests.Support;

/// <summary>Writes triangles in every form that is read. A form is named like a file, as in "binary.stl".</summary>
internal sealed class MeshWriter(IReadOnlyList<Point3> at, int[] corners)
{
    public static readonly string[] Forms =
    [
        "text-2.msh",
        "binary-2.msh",
        "text-4.msh",
        "binary-4.msh",
        "text.stl",
        "binary.stl",
        "text.obj",
        "text.off",
        "text.ply",
        "binary.ply",
        "binary-big.ply",
        "text.vtk",
        "binary.vtk",
        "text-5.vtk",
        "binary-5.vtk",
        "text.vtu",
        "base64.vtu",
        "base64-zlib.vtu",
        "appended-raw-big.vtu",
        "appended-raw-zlib-wide.vtu",
        "appended-base64.vtu",
        "short.bdf",
        "long.bdf",
        "free.bdf",
    ];

    private int Count => corners.Length / 3;

    public void Write(string path)
    {
        string[] traits = Path.GetFileNameWithoutExtension(path).Split('-');
        using var file = File.Create(path, 1 << 16);
        var to = new ValueWriter(
            file,
            traits[0] == "binary",
            bigEndian: traits.Contains("big") || path.EndsWith(".vtk", StringComparison.Ordinal)
        );
        Action<ValueWriter, string[]> write = Path.GetExtension(path) switch
        {
            ".msh" => traits[1] == "2" ? Gmsh2 : Gmsh4,
            ".stl" => Stl,
            ".obj" => Obj,
            ".off" => Off,
            ".ply" => Ply,
            ".vtk" => Vtk,
            ".vtu" => new VtuWriter(at, corners).Write,
            _ => Nastran,
        };
        write(to, traits);
    }

    private void Gmsh2(ValueWriter to, string[] traits)
    {
        GmshHeader(to, "2.2");
        to.Line($"$Nodes\n{at.Count}");
        Each(at.Count, vertex => to.Values(vertex + 1).Point(at[vertex]).EndRow());
        to.EndData().Line($"$EndNodes\n$Elements\n{Count}");
        to.Values<int>(to.IsBinary ? [2, Count, 2] : []);
        Each(Count, e =>
            to.Values(e + 1).Values<int>(to.IsBinary ? [] : [2, 2]).Values(7, 1).Values(Triangle(e, 1)).EndRow()
        );
        to.EndData().Line("$EndElements");
    }

    private void Gmsh4(ValueWriter to, string[] traits)
    {
        GmshHeader(to, "4.1");
        to.Line("$Nodes")
            .Values<long>(1, at.Count, 1, at.Count)
            .EndRow()
            .Values(2, 1, 0)
            .Values<long>(at.Count)
            .EndRow();
        Each(at.Count, vertex => to.Values(vertex + 1L).EndRow());
        Each(at.Count, vertex => to.Point(at[vertex]).EndRow());
        to.EndData().Line("$EndNodes\n$Elements").Values<long>(1, Count, 1, Count).EndRow();
        to.Values(2, 1, 2).Values<long>(Count).EndRow();
        Each(Count, e => to.Values<long>([e + 1, .. Triangle(e, 1)]).EndRow());
        to.EndData().Line("$EndElements");
    }

    private static void GmshHeader(ValueWriter to, string version) =>
        to.Line($"$MeshFormat\n{version} {(to.IsBinary ? 1 : 0)} 8")
            .Values<int>(to.IsBinary ? [1] : [])
            .EndData()
            .Line("$EndMeshFormat");

    private void Stl(ValueWriter to, string[] traits)
    {
        if (to.IsBinary)
        {
            to.Line("solid, but binary".PadRight(79)).Values(Count);
            Each(Count, e =>
                to.Values([
                        0f,
                        0f,
                        0f,
                        .. Triangle(e).SelectMany(v => new[] { at[v].X, at[v].Y, at[v].Z }).Select(x => (float)x),
                    ])
                    .Values((short)0)
            );
            return;
        }

        to.Line("solid body");
        Each(Count, e =>
        {
            to.Line(" facet normal 0.000000e+00 0.000000e+00 1.000000e+00\n  outer loop");
            Array.ForEach(Triangle(e), vertex => to.Text("   vertex ").Point(at[vertex]).EndRow());
            to.Line("  endloop\n endfacet");
        });
        to.Line("endsolid body");
    }

    private void Obj(ValueWriter to, string[] traits)
    {
        Each(at.Count, vertex => to.Text("v ").Point(at[vertex]).EndRow());
        Each(Count, e => to.Text("f ").Values(Triangle(e, 1)).EndRow());
    }

    private void Off(ValueWriter to, string[] traits) => Lists(to.Line($"OFF\n{at.Count} {Count} 0"));

    private void Ply(ValueWriter to, string[] traits) =>
        Lists(
            to.Line(
                    $"ply\nformat {(to.IsBinary ? $"binary_{(to.IsBigEndian ? "big" : "little")}_endian" : "ascii")} 1.0"
                )
                .Line($"element vertex {at.Count}\nproperty double x\nproperty double y\nproperty double z")
                .Line($"element face {Count}\nproperty list uchar int vertex_indices\nend_header")
        );

    private void Lists(ValueWriter to)
    {
        Each(at.Count, vertex => to.Point(at[vertex]).EndRow());
        Each(Count, e => to.Values((byte)3).Values(Triangle(e)).EndRow());
    }

    /// <summary>Polygonal data in the old layout, or a grid in the new one.</summary>
    private void Vtk(ValueWriter to, string[] traits)
    {
        bool isNew = traits.Contains("5");
        to.Line($"# vtk DataFile Version {(isNew ? "5.1" : "3.0")}\nbody\n{(to.IsBinary ? "BINARY" : "ASCII")}");
        to.Line($"DATASET {(isNew ? "UNSTRUCTURED_GRID" : "POLYDATA")}\nPOINTS {at.Count} double");
        Each(at.Count, vertex => to.Point(at[vertex]).EndRow());
        if (!isNew)
        {
            to.EndData().Line($"POLYGONS {Count} {4 * Count}");
            Each(Count, e => to.Values(3).Values(Triangle(e)).EndRow());
            to.EndData();
            return;
        }

        to.EndData().Line($"METADATA\nINFORMATION 0\n\nCELLS {Count + 1} {3 * Count}\nOFFSETS vtktypeint64");
        Each(Count + 1, e => to.Values(3L * e).EndRow());
        to.EndData().Line("CONNECTIVITY vtktypeint64");
        Each(Count, e => to.Values<long>([.. Triangle(e)]).EndRow());
        to.EndData().Line($"CELL_TYPES {Count}");
        Each(Count, _ => to.Values(5).EndRow());
        to.EndData();
    }

    private void Nastran(ValueWriter to, string[] traits)
    {
        to.Line("SOL 108\nCEND\nBEGIN BULK");
        Each(Count, e => Card("CTRIA3", [$"{e + 1}", "7", .. Triangle(e, 1).Select(grid => $"{grid}")]));
        Each(at.Count, v => Card("GRID", [$"{v + 1}", "", .. new[] { at[v].X, at[v].Y, at[v].Z }.Select(Real)]));
        to.Line("ENDDATA");

        string Real(double x) => traits[0] == "short" ? $"{x:F7}"[..8] : $"{x:E8}";

        void Card(string name, string[] fields) =>
            to.Line(
                traits[0] switch
                {
                    "free" => $"{name},{string.Join(',', fields)}",
                    "short" => $"{name,-8}{Padded(fields, 8)}",
                    _ => $"{name + "*",-8}{Padded(fields[..4], 16)}\n{"*",-8}{Padded(fields[4..], 16)}",
                }
            );

        static string Padded(string[] fields, int width) => string.Concat(fields.Select(field => field.PadLeft(width)));
    }

    private int[] Triangle(int e, int first = 0) =>
        [corners[3 * e] + first, corners[(3 * e) + 1] + first, corners[(3 * e) + 2] + first];

    private static void Each(int count, Action<int> write)
    {
        for (int index = 0; index < count; index++)
        {
            write(index);
        }
    }
}
