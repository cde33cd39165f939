using AbemCluster.Division;
using AbemCluster.Formats.Meshes.Cells;
using AbemCluster.Geometry;
using AbemCluster.Geometry.Sites;

namespace AbemCluster.Formats.Loads;

/// <summary>Makes the sites of a velocity field from a file's nodes and cells.</summary>
internal static class MotionSites
{
    /// <summary>
    /// Cells give their skin, without the faces that lack data. Nodal data on cells of second order are scattered
    /// points, which keeps that order.
    /// </summary>
    /// <param name="data">The file.</param>
    /// <param name="metres">The length of its unit.</param>
    /// <returns>The sites, and the file's node or cell for each.</returns>
    public static (DataSites Sites, int[] Origins) Of(MotionData data, double metres)
    {
        var list = data.List;
        if (list.Cells.IsEmpty)
        {
            return Scattered(Enumerable.Range(0, list.Vertices.Length));
        }

        var (corners, faces, perElement, hasMiddles) = list.ToSimplices(throughMiddles: !data.OnCells);
        if (hasMiddles)
        {
            return Scattered(corners.Distinct().Order());
        }

        (int[] Corners, int Cell)[] kept =
        [
            .. corners
                .Chunk(perElement)
                .Zip(faces, (own, face) => (own, Cell: data.Has(face.Owner) ? face.Owner : face.Cell))
                .Where(one => (data.OnCells ? data.Has(one.Cell) : one.own.All(data.Has)) && HasArea(one.own)),
        ];
        InputException.Unless(kept.Length > 0, "No element on the surface of the file's model has velocities.");
        var (nodes, numbered) = ProblemOutline.Numbered([.. kept.SelectMany(one => one.Corners)]);
        return (
            new MeshSites(Positions(nodes), numbered, perElement, data.OnCells),
            data.OnCells ? [.. kept.Select(one => one.Cell)] : nodes
        );

        (DataSites, int[]) Scattered(IEnumerable<int> candidates) =>
            candidates.Where(data.Has).ToArray() is [_, ..] given
                ? (new PointSites(Positions(given)), given)
                : throw new InputException("No node on the surface of the file's model has a velocity.");

        Point3[] Positions(int[] some) => Array.ConvertAll(some, node => metres * list.Vertices[node]);

        bool HasArea(int[] own) =>
            new Simplex(own.Length - 1, list.Vertices[own[0]], list.Vertices[own[1]], list.Vertices[own[^1]])
                is var simplex
            && simplex.Height > 1e-9 * simplex.Radius;
    }
}
