using AbemCluster.Geometry;
using AbemCluster.Geometry.Repair;

namespace AbemCluster.Formats.Meshes.Cells;

/// <summary>Makes a chart for each triangle or segment that a file's curved faces were cut into.</summary>
internal sealed class FaceCharts(CellList list)
{
    /// <summary>
    /// Nastran's short field has a digit fewer than <see cref="Rounding"/> credits a file with. So a bulge is taken for
    /// rounding up to this many of its errors, unless it is over this part of its face.
    /// </summary>
    private const double MostErrors = 40,
        MostShare = 0.01;

    private readonly Dictionary<CellShape, FaceNodes[]> layouts = new(ReferenceEqualityComparer.Instance);

    /// <summary>Whether any node is off its place in a straight element by more than rounding.</summary>
    public static bool AnyBends(CellList list, Face[] faces)
    {
        // The rounding is told from the first side of each face.
        int[] ends = [.. faces.SelectMany(face => list.Ring(face, new int[CellList.FaceRoom])[..2].ToArray())];
        var sides = new Draft(new([.. list.Vertices], ends, Dimension: 2)).WithoutUnusedVertices();
        var (charts, rounding) = (new FaceCharts(list), new Rounding(sides));
        return Array.Exists(faces, face =>
            charts.Shape(face) is { } shape
            && shape.Bulge > Charts.Noise(rounding)
            && shape.Bulge > Math.Min(MostErrors * rounding.Error, MostShare * shape.Size)
        );
    }

    /// <param name="list">The file's cells.</param>
    /// <param name="faces">The face of each element.</param>
    /// <param name="chords">The elements, through the faces' corners.</param>
    public static Atlas Of(CellList list, List<Face> faces, LooseMesh chords)
    {
        var (charts, draft, dimension) = (new FaceCharts(list), new Draft(chords), chords.Dimension - 1);
        int degree = Math.Min(faces.Max(face => charts.Layout(face)?.Degree ?? 1), ElementPolynomial.HighestDegree);
        Point3[] lattice = ElementPolynomial.Lattice(dimension, degree);
        long count = (long)faces.Count * lattice.Length;
        var nodes = new Point3[Limits.Check(count, Limits.MostNodes, "nodes of curved triangles")];
        for (int element = 0, next = 0; element < faces.Count; element++)
        {
            var (flat, shape) = (draft[element], charts.Shape(faces[element]));
            var part = shape is null
                ? default
                : new Simplex(dimension, shape.CornerAt(flat.A), shape.CornerAt(flat.B), shape.CornerAt(flat.C));
            foreach (var node in lattice)
            {
                nodes[next++] =
                    node.X == 1 ? flat.A
                    : node.Y == 1 ? flat.B
                    : node.Z == 1 ? flat.C
                    : shape?.At(part.At(node)) ?? flat.At(node);
            }
        }

        return new(dimension, degree, nodes);
    }

    private CurvedFace? Shape(Face face) =>
        Layout(face) is { } layout ? new(layout, list.Nodes(list.Cells[face.Cell]), list.Vertices) : null;

    private FaceNodes? Layout(Face face)
    {
        var shape = list.Cells[face.Cell].Shape;
        if (shape.Places is null)
        {
            return null;
        }

        if (!layouts.TryGetValue(shape, out var ofShape))
        {
            layouts[shape] = ofShape = [.. Enumerable.Range(0, shape.FaceCount).Select(n => FaceNodes.Of(shape, n))];
        }

        return ofShape[face.Side];
    }
}
