using System.Collections.Concurrent;
using AbemCluster.Formats.Meshes.Cells;
using AbemCluster.Geometry;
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

    private const int FirstLagrange = 68,
        LagrangeHexahedron = 72;

    /// <summary>In the order of their types. VTK has no order for the nodes of its Lagrange pyramid.</summary>
    private static readonly NodeOrder[] Lagrange =
    [
        new(Line, "01"),
        new(Triangle, "01 12 20", "012"),
        new(Quadrilateral, "01 12 32 03", "0123", InRows: true),
        new(Tetrahedron, "01 12 20 03 13 23", "013 231 032 021"),
        new(Hexahedron, "01 12 32 03 45 56 76 47 04 15 26 37", "0374 1265 0154 3267 0123 4567", InRows: true),
        new(Wedge, "01 12 20 34 45 53 03 14 25", "012 345 0143 1254 2035", InRows: true),
    ];

    private static readonly ConcurrentDictionary<(int Index, int Order), CellShape> OfOrder = [];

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
        [35] = Lagrange[0].Of(3, 4),
        [37] = Pyramid13.With("0123 014 124 234 304 01234"),
    };

    /// <summary>The Lagrange types, which the Bezier types repeat. Both list their corners first.</summary>
    private static readonly CellShape[] AnyOrder =
        [Line, Triangle, Quadrilateral, Tetrahedron, Hexahedron, Wedge, Pyramid],
        SecondOrder = [Line3, Triangle6, Quadrilateral9, Tetrahedron10];

    /// <summary>The Lagrange cells of second order that have a node at the centre of each face.</summary>
    private static readonly Dictionary<(int Index, int Nodes), CellShape> WithCentres = new()
    {
        [(1, 7)] = Like(Triangle, Fixed[34]),
        [(3, 15)] = Like(Tetrahedron, Tetrahedron10.With("012 013 123 023 0123")),
        [(5, 21)] = Like(Wedge, Wedge15.With("012 345 0143 1254 2035 012345")),
    };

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
            : nodes > plain.Nodes ? LagrangeShape(index, nodes) ?? plain with { Nodes = nodes }
            : plain;
    }

    /// <summary>
    /// Before VTK 9, a Lagrange hexahedron listed its edge 37 before its edge 26. Other writers do so whatever version
    /// they state, so the positions decide.
    /// </summary>
    public static void SortEdges(int type, Span<int> nodes, ReadOnlySpan<Point3> at)
    {
        int inner = (int)Math.Round(Math.Cbrt(nodes.Length)) - 2;
        if (type != LagrangeHexahedron || inner < 1 || nodes.Length != NodeCount(type - FirstLagrange, inner + 1))
        {
            return;
        }

        Span<int> first = nodes.Slice(8 + (10 * inner), inner),
            second = nodes.Slice(8 + (11 * inner), inner);
        Point3 across = at[nodes[3]] - at[nodes[2]] + (at[nodes[7]] - at[nodes[6]]);
        if ((at[second[inner / 2]] - at[first[inner / 2]]).Dot(across) < 0)
        {
            int[] kept = [.. first];
            second.CopyTo(first);
            kept.CopyTo(second);
        }
    }

    /// <summary>Null if it is no Lagrange cell with one order in all directions.</summary>
    private static CellShape? LagrangeShape(int index, int nodes)
    {
        for (int order = 2; index < Lagrange.Length && order <= ElementPolynomial.HighestDegree; order++)
        {
            if (NodeCount(index, order) == nodes)
            {
                return OfOrder.GetOrAdd((index, order), key => Lagrange[index].Of(key.Order, nodes));
            }
        }

        return WithCentres.GetValueOrDefault((index, nodes));
    }

    private static int NodeCount(int index, int order)
    {
        int line = order + 1,
            triangle = line * (order + 2) / 2;
        ReadOnlySpan<int> counts =
        [
            line,
            triangle,
            line * line,
            triangle * (order + 3) / 3,
            line * line * line,
            triangle * line,
        ];
        return counts[index];
    }

    /// <summary>Flat pieces go through the corners of such a cell, and not through its middle nodes.</summary>
    private static CellShape Like(CellShape plain, CellShape full) =>
        plain with
        {
            Nodes = full.Nodes,
            Places = full.Places,
        };
}
