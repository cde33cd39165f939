using AbemCluster.Geometry.Repair;

namespace AbemCluster.Geometry;

/// <summary>Fits a mesh to the mirror planes that it stands on.</summary>
internal static class Standing
{
    /// <summary>
    /// The mesh with its planes. Vertices within rounding of one are moved into it, and each body that the planes close
    /// has outward normals.
    /// </summary>
    public static Mesh On(Mesh mesh, Mirrors mirrors)
    {
        double rounding = Mirrors.Rounding(mesh);
        Point3[] vertices =
        [
            .. mesh.Vertices.Select(vertex => mirrors.Where(plane => plane.Height(vertex) <= rounding).Project(vertex)),
        ];
        var moved = mesh.Rebuilt(vertices, [.. mesh.AllCorners], mesh.Map, (0..mesh.ElementCount).Indices(), mirrors);
        int collapsed = Array.FindIndex(moved.Elements, element => !(element.Measure > 0));
        return collapsed < 0
            ? TurnedOutward(moved)
            : throw new InputException(
                $"The element at {mesh.Place(mesh.Elements[collapsed].Centroid)} rises from a plane by no more "
                    + "than rounding. Remesh there."
            );
    }

    /// <summary>The elements that lie in no plane; null if there are none.</summary>
    public static Mesh? OffPlanes(Mesh mesh) =>
        Without(mesh, element => mesh.Mirrors.HoldingElement(mesh, element) != 0);

    /// <summary>Null if no element is left.</summary>
    public static Mesh? Without(Mesh mesh, Func<int, bool> isDropped)
    {
        int[] kept = [.. Enumerable.Range(0, mesh.ElementCount).Where(element => !isDropped(element))];
        return kept is [] ? null
            : kept.Length == mesh.ElementCount ? mesh
            : new MirroredMesh(mesh, kept, Mirrors.None).Unfolded();
    }

    private static Mesh TurnedOutward(Mesh mesh)
    {
        var (draft, flipped) = (
            new Draft(new([.. mesh.Positions], [.. mesh.AllCorners], mesh.Dimension)),
            new bool?[mesh.ElementCount]
        );
        foreach (var body in mesh.Bodies)
        {
            Orientation.Agree(draft, mesh.Edges, body, flipped);
        }

        var agreeing = Reversed(mesh, element => flipped[element] == true);
        HashSet<int> inward =
        [
            .. agreeing
                .Bodies.Where(body => body.IsClosed && body.Volume(agreeing) < 0)
                .SelectMany(body => body.Elements),
        ];
        return Reversed(agreeing, inward.Contains);
    }

    private static Mesh Reversed(Mesh mesh, Func<int, bool> isTurned)
    {
        int[] corners = [.. mesh.AllCorners],
            all = (0..mesh.ElementCount).Indices();
        ChartPart[] parts = [.. mesh.Map.Parts];
        foreach (int element in all.Where(isTurned))
        {
            corners.AsSpan(mesh.Dimension * element, 2).Reverse();
            if (mesh.IsCurved)
            {
                parts[element] = parts[element].Reversed(mesh.Dimension - 1);
            }
        }

        return mesh.Rebuilt(
            [.. mesh.Positions],
            corners,
            mesh.Map.Atlas is { } atlas ? new(atlas, parts) : mesh.Map,
            all,
            mesh.Mirrors
        );
    }
}
