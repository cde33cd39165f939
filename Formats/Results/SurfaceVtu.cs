using System.Xml.Linq;
using AbemCluster.Formats.Text;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Results;

/// <summary>
/// surface.vtu: the last mesh with its indicators and densities, as a VTK unstructured grid in text. A density is shown
/// by its means on the elements or its values at the vertices. Where it has more than those, all of it is field data.
/// </summary>
internal static class SurfaceVtu
{
    private const int VtkLine = 3,
        VtkTriangle = 5;

    public static void Write(TextWriter writer, RunRecord run)
    {
        var (problem, densities, indicators) = run.Solution.Last;
        var mesh = problem.Mesh;
        var elements = Enumerable.Range(0, mesh.ElementCount);
        bool onVertices = problem.Condition == BoundaryCondition.Hard;
        int shown = onVertices ? mesh.Vertices.Count : mesh.ElementCount,
            each = problem.PolynomialsPerElement;
        XElement[] density =
        [
            .. densities
                .Select(values =>
                    onVertices
                        ? values[..shown]
                        : [.. values[..(shown * each)].Chunk(each).Select(own => own.Aggregate(Complex.Add) / each)]
                )
                .SelectMany(DensityArrays),
        ];
        XElement? whole = densities[0].Length == shown ? null : new("FieldData", densities.Select(SolutionArray));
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
                Array("offsets", "Int32", elements.Select(element => mesh.Dimension * (element + 1.0))),
                Array("types", "UInt8", elements.Select(_ => (double)(mesh.Dimension == 2 ? VtkLine : VtkTriangle)))
            )
        );
        new XElement(
            "VTKFile",
            new XAttribute("type", "UnstructuredGrid"),
            new XAttribute("version", "1.0"),
            new XAttribute("byte_order", "LittleEndian"),
            new XElement("UnstructuredGrid", whole, piece)
        ).Save(writer);
    }

    private static XElement SolutionArray(Complex[] solution, int excitation)
    {
        var array = Array(
            $"solution_{excitation}",
            "Float64",
            solution.SelectMany(value => new[] { value.Real, value.Imaginary }),
            components: 2
        );
        array.SetAttributeValue("NumberOfTuples", solution.Length);
        return array;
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
