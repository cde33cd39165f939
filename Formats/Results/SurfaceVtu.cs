using System.Xml.Linq;
using AbemCluster.Formats.Text;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Results;

/// <summary>surface.vtu: the last mesh with its indicators and densities, as a VTK unstructured grid in text.</summary>
internal static class SurfaceVtu
{
    private const int VtkTriangle = 5;

    public static void Write(TextWriter writer, RunRecord run)
    {
        var (problem, densities, indicators) = run.Solution.Last;
        var mesh = problem.Mesh;
        var elements = Enumerable.Range(0, mesh.ElementCount);
        XElement[] density = [.. densities.SelectMany(DensityArrays)];
        bool onVertices = problem.Condition == BoundaryCondition.Hard;
        var piece = new XElement(
            "Piece",
            new XAttribute("NumberOfPoints", mesh.Vertices.Count),
            new XAttribute("NumberOfCells", mesh.ElementCount),
            new XElement("PointData", onVertices ? density : []),
            new XElement(
                "CellData",
                new XAttribute("Scalars", "indicator"),
                Array("indicator", "Float64", indicators),
                onVertices ? [] : density
            ),
            new XElement(
                "Points",
                Array(
                    "position",
                    "Float64",
                    mesh.Vertices.SelectMany(point => new[] { point.X, point.Y, point.Z }),
                    components: 3
                )
            ),
            new XElement(
                "Cells",
                Array("connectivity", "Int32", mesh.AllCorners.ToArray().Select(vertex => (double)vertex)),
                Array("offsets", "Int32", elements.Select(element => 3.0 * (element + 1))),
                Array("types", "UInt8", elements.Select(_ => (double)VtkTriangle))
            )
        );
        new XElement(
            "VTKFile",
            new XAttribute("type", "UnstructuredGrid"),
            new XAttribute("version", "1.0"),
            new XAttribute("byte_order", "LittleEndian"),
            new XElement("UnstructuredGrid", piece)
        ).Save(writer);
    }

    private static XElement[] DensityArrays(Complex[] density, int excitation) =>
        [
            Array($"density_re_{excitation}", "Float64", density.Select(value => value.Real)),
            Array($"density_im_{excitation}", "Float64", density.Select(value => value.Imaginary)),
            Array($"density_abs_{excitation}", "Float64", density.Select(value => value.Magnitude)),
        ];

    private static XElement Array(string name, string type, IEnumerable<double> values, int components = 1) =>
        new(
            "DataArray",
            new XAttribute("type", type),
            new XAttribute("Name", name),
            components == 1 ? null : new XAttribute("NumberOfComponents", components),
            new XAttribute("format", "ascii"),
            string.Join('\n', values.Chunk(6).Select(line => string.Join(' ', line.Select(Numbers.Format))))
        );
}
