using AbemCluster.Geometry.Repair;
using AbemCluster.Hardware;

namespace AbemCluster.Geometry;

/// <summary>What makes segments a curve that can be solved.</summary>
internal static class Curves
{
    /// <summary>Relative to the whole: what rounding leaves of z = 0, or of a contact.</summary>
    private const double Rounding = 1e-9;

    /// <summary>Puts the vertices and nodes that are used on the plane z = 0, or says that they are off it.</summary>
    public static LooseMesh Flatten(LooseMesh mesh)
    {
        var (vertices, corners) = ((Point3[])[.. mesh.Vertices], mesh.Corners);
        double extent = Box.Around([.. corners.Select(vertex => vertices[vertex])]).Diagonal;
        foreach (int vertex in corners)
        {
            vertices[vertex] = OnPlane(vertices[vertex]);
        }

        return mesh with
        {
            Vertices = vertices,
            Atlas = mesh.Atlas is { } atlas
                ? new(1, atlas.Degree, Array.ConvertAll([.. atlas.Nodes], OnPlane)) { Deviations = atlas.Deviations }
                : null,
        };

        Point3 OnPlane(Point3 point) =>
            Math.Abs(point.Z) <= Rounding * extent
                ? new(point.X, point.Y, 0)
                : throw new InputException(
                    $"A mesh of lines must lie in the plane z = 0, but has a vertex at {point}. For a 3D "
                        + "problem, mesh the surfaces."
                );
    }

    public static void CheckBranches(Draft draft)
    {
        if (draft.Edges.Junction is { } sides)
        {
            throw new InputException(
                $"The curve branches: {string.Join(", ", sides.Select(side => draft.Describe(side / 2)))} share a "
                    + "vertex. Remove inner walls, or separate the bodies."
            );
        }
    }

    public static void CheckCrossings(Draft draft, ElementMap map)
    {
        var mesh = new Mesh(draft.Vertices, draft.Corners, dimension: 2) { Map = map };
        var tree = Cluster.Tree(mesh, Lanes.Packet);
        var pair = new CurvedPair(map, Rounding * mesh.Diameter, (a, b, neighbours) =>
            Meet(a, b, neighbours) || (!map.IsFlat && Meet(b, a, neighbours)) ? Meeting.Cross : Meeting.None
        );
        List<Cluster> leaves = [];
        for (int element = 0; element < mesh.ElementCount; element++, leaves.Clear())
        {
            var segment = mesh.Elements[element];
            tree.FindLeaves(segment.Centroid, (1.01 * segment.Radius) + map.Bulge(segment), leaves);
            foreach (
                int other in leaves.SelectMany(leaf => leaf.Cells).Select(cell => mesh.ElementsInSpatialOrder[cell])
            )
            {
                bool adjacent = mesh.Corners(element).ContainsAny(mesh.Corners(other));
                if (other != element && pair.Meet(segment, mesh.Elements[other], adjacent) != Meeting.None)
                {
                    throw new InputException(
                        $"The curve crosses or touches itself: {draft.Describe(element)} meets {draft.Describe(other)}."
                    );
                }
            }
        }
    }

    /// <summary>Whether the segments cross, or an end of the second that is not shared lies on the first.</summary>
    private static bool Meet(Simplex first, Simplex second, bool neighbours)
    {
        return Touches(second.A) || Touches(second.B) || (Straddles(first, second) && Straddles(second, first));

        bool Touches(Point3 end) =>
            !(neighbours && (end == first.A || end == first.B))
            && first.DistanceTo(end) <= Rounding * Math.Min(first.Radius, second.Radius);

        static bool Straddles(Simplex line, Simplex ends)
        {
            double a = line.AreaVector.Dot(ends.A - line.A),
                b = line.AreaVector.Dot(ends.B - line.A),
                margin = Rounding * line.Radius * ends.Radius;
            return Math.Min(a, b) < -margin && Math.Max(a, b) > margin;
        }
    }
}
