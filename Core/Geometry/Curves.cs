using AbemCluster.Hardware;

namespace AbemCluster.Geometry;

/// <summary>What makes segments a curve that can be solved.</summary>
internal static class Curves
{
    /// <summary>Relative to the whole: what rounding leaves of z = 0, or of a contact.</summary>
    private const double Rounding = 1e-9;

    /// <summary>Puts the vertices that are used on the plane z = 0, or says that they are off it.</summary>
    public static LooseMesh Flatten(LooseMesh mesh)
    {
        var (vertices, corners) = ((Point3[])[.. mesh.Vertices], mesh.Corners);
        double extent = Box.Around([.. corners.Select(vertex => vertices[vertex])]).Diagonal;
        foreach (int vertex in corners)
        {
            vertices[vertex] =
                Math.Abs(vertices[vertex].Z) <= Rounding * extent
                    ? vertices[vertex] with
                    {
                        Z = 0,
                    }
                    : throw new InputException(
                        $"A mesh of lines must lie in the plane z = 0, but has a vertex at "
                            + $"{vertices[vertex]}. For a 3D "
                            + "problem, mesh the surfaces."
                    );
        }

        return mesh with
        {
            Vertices = vertices,
        };
    }

    public static void Check(Mesh mesh, Func<int, string> describe)
    {
        if (mesh.Edges.Junction is { } sides)
        {
            throw new InputException(
                $"The curve branches: {string.Join(", ", sides.Select(side => describe(side / 2)))} share a vertex. "
                    + "Remove inner walls, or separate the bodies."
            );
        }

        var tree = Cluster.Tree(mesh, Lanes.Packet);
        List<Cluster> leaves = [];
        for (int element = 0; element < mesh.ElementCount; element++, leaves.Clear())
        {
            tree.FindLeaves(mesh.Elements[element].Centroid, 1.01 * mesh.Elements[element].Radius, leaves);
            foreach (
                int other in leaves.SelectMany(leaf => leaf.Cells).Select(cell => mesh.ElementsInSpatialOrder[cell])
            )
            {
                if (other != element && Meet(mesh.Elements[element], mesh.Elements[other]))
                {
                    throw new InputException(
                        $"The curve crosses or touches itself: {describe(element)} meets {describe(other)}."
                    );
                }
            }
        }
    }

    /// <summary>Whether the segments cross, or an end of the second that is not shared lies on the first.</summary>
    private static bool Meet(Simplex first, Simplex second)
    {
        return Touches(second.A) || Touches(second.B) || (Straddles(first, second) && Straddles(second, first));

        bool Touches(Point3 end) =>
            end != first.A
            && end != first.B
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
