using AbemCluster.Formats.Meshes.Cells;
using static AbemCluster.Formats.Meshes.Cells.CellShape;

namespace AbemCluster.Formats.Meshes.Vtk;

/// <summary>VTK's cell types.</summary>
internal static class VtkShapes
{
    public const int Empty = 0,
        Vertex = 1,
        PolyVertex = 2,
        PolyLine = 4,
        Strip = 6,
        Polygon = 7,
        Pixel = 8,
        Block = 11,
        QuadraticPolygon = 36,
        Polyhedron = 42;

    private const int FirstLagrange = 68;

    private static readonly CellShape Tetrahedron10 = Tetrahedron.With("01 12 20 03 13 23"),
        Hexahedron20 = Hexahedron.With("01 12 23 30 45 56 67 74 04 15 26 37"),
        Hexahedron24 = Hexahedron20.With("0374 1265 0154 3267"),
        Wedge12 = Wedge.With("01 12 20 34 45 53"),
        Wedge15 = Wedge12.With("03 14 25"),
        Pyramid13 = Pyramid.With("01 12 23 30 04 14 24 34");

    private static readonly Dictionary<int, CellShape> Fixed = new()
    {
        [3] = Line,
        [5] = Triangle,
        [Pixel] = Quadrilateral,
        [9] = Quadrilateral,
        [10] = Tetrahedron,
        [Block] = Voxel,
        [12] = Hexahedron,
        [13] = Wedge,
        [14] = Pyramid,
        [15] = Prism(5),
        [16] = Prism(6),
        [21] = Line3,
        [22] = Triangle6,
        [23] = Quadrilateral8,
        [24] = Tetrahedron10,
        [25] = Hexahedron20,
        [26] = Wedge15,
        [27] = Pyramid13,
        [28] = Quadrilateral9,
        [29] = Hexahedron24.With("0123 4567 01234567"),
        [30] = Quadrilateral.With("01 23"),
        [31] = Wedge12,
        [32] = Wedge15.With("0143 1254 2035"),
        [33] = Hexahedron24,
        [34] = Triangle6.With("012"),
        [35] = Line with { Nodes = 4 },
        [37] = Pyramid13.With("0123 014 124 234 304 01234"),
    };

    /// <summary>The Lagrange types, which the Bezier types repeat. Both list their corners first.</summary>
    private static readonly CellShape[] AnyOrder =
        [Line, Triangle, Quadrilateral, Tetrahedron, Hexahedron, Wedge, Pyramid],
        SecondOrder = [Line3, Triangle6, Quadrilateral9, Tetrahedron10];

    /// <summary>Null if the type is unknown. The shape may need other than the given number of nodes.</summary>
    public static CellShape? Of(int type, int nodes)
    {
        // Gmsh gives its second-order pyramids the type of plain ones.
        if (type == 14 && nodes is 13 or 14)
        {
            return Pyramid with { Nodes = nodes };
        }

        int index = type - FirstLagrange;
        if (index < 0 || index >= 2 * AnyOrder.Length)
        {
            return Fixed.GetValueOrDefault(type);
        }

        var plain = AnyOrder[index % AnyOrder.Length];
        return index < SecondOrder.Length && SecondOrder[index].Nodes == nodes ? SecondOrder[index]
            : nodes > plain.Nodes ? plain with { Nodes = nodes }
            : plain;
    }
}
