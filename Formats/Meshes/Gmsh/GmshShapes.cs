using AbemCluster.Formats.Meshes.Cells;
using static AbemCluster.Formats.Meshes.Cells.CellShape;

namespace AbemCluster.Formats.Meshes.Gmsh;

/// <summary>Gmsh's element types, complete and incomplete, up to order nine or ten.</summary>
internal static class GmshShapes
{
    private static readonly NodeOrder Lines = new(Line, "01"),
        Triangles = new(Triangle, "01 12 20", "012"),
        Quadrilaterals = new(Quadrilateral, "01 12 23 30", "0123"),
        Tetrahedra = new(Tetrahedron, "01 12 20 30 32 31", "021 013 032 312"),
        Hexahedra = new(Hexahedron, "01 03 04 12 15 23 26 37 45 47 56 67", "0321 0154 0473 1265 2376 4567"),
        Wedges = new(Wedge, "01 02 03 12 14 25 34 35 45", "021 345 0143 0352 1254"),
        Pyramids = new(Pyramid, "01 03 04 12 14 23 24 34", "014 304 124 234 0321");

    private static readonly CellShape Hexahedron20 = Hexahedron.With(Hexahedra.Edges),
        Wedge15 = Wedge.With(Wedges.Edges),
        Pyramid13 = Pyramid.With(Pyramids.Edges);

    private static readonly Dictionary<long, CellShape> Types = new([
        .. From(1, Line, Triangle, Quadrilateral, Tetrahedron, Hexahedron, Wedge, Pyramid),
        .. From(8, Line3, Triangle6, Quadrilateral9, Tetrahedron.With(Tetrahedra.Edges)),
        .. From(12, Hexahedron20.With("0123 0154 0374 1265 2376 4567 01234567"), Wedge15.With("0143 0253 1254")),
        .. From(14, Pyramid13.With("0123"), Point, Quadrilateral8, Hexahedron20, Wedge15, Pyramid13),
        .. From(20, Triangles.Of(3, 9), Triangles.Of(3, 10), Triangles.Of(4, 12), Triangles.Of(4, 15)),
        .. From(24, Triangles.Of(5, 15), Triangles.Of(5, 21)),
        .. From(26, Lines.From(3, 4, 5, 6)),
        .. From(29, [.. Tetrahedra.From(3, 20, 35, 56), .. Tetrahedra.From(4, 22, 28)]),
        .. From(36, [.. Quadrilaterals.From(3, 16, 25, 36), .. Quadrilaterals.From(3, 12, 16, 20)]),
        .. From(42, Triangles.From(6, 28, 36, 45, 55, 66)),
        .. From(47, Quadrilaterals.From(6, 49, 64, 81, 100, 121)),
        .. From(52, Triangles.From(6, 18, 21, 24, 27, 30)),
        .. From(57, Quadrilaterals.From(6, 24, 28, 32, 36, 40)),
        .. From(62, Lines.From(6, 7, 8, 9, 10, 11)),
        .. From(71, Tetrahedra.From(6, 84, 120, 165, 220, 286)),
        .. From(79, Tetrahedra.From(6, 34, 40, 46, 52, 58)),
        .. From(90, Wedges.From(3, 40, 75)),
        .. From(92, Hexahedra.From(3, 64, 125, 216, 343, 512, 729, 1000)),
        .. From(99, Hexahedra.From(3, 32, 44, 56, 68, 80, 92, 104)),
        .. From(106, [.. Wedges.From(5, 126, 196, 288, 405, 550), .. Wedges.From(3, 24, 33, 42, 51, 60, 69, 78)]),
        .. From(118, Pyramids.From(3, 30, 55, 91, 140, 204, 285, 385)),
        .. From(125, Pyramids.From(3, 21, 29, 37, 45, 53, 61, 69)),
        .. From(137, Tetrahedra.From(3, 16)),
    ]);

    public static int MostNodes { get; } = Types.Values.Max(shape => shape.Nodes);

    public static CellShape? Of(long type) => Types.GetValueOrDefault(type);

    private static IEnumerable<KeyValuePair<long, CellShape>> From(long first, params CellShape[] shapes) =>
        shapes.Select((shape, index) => KeyValuePair.Create(first + index, shape));
}
