using AbemCluster.Geometry;

namespace AbemCluster.Tests.Support;

/// <summary>Meshes made from other meshes.</summary>
internal static class MeshEdits
{
    public static Mesh Refined(this Mesh mesh, int times) =>
        times == 0 ? mesh : Bisection.RefineUniformly(mesh).Mesh.Refined(times - 1);

    public static Mesh Mapped(this Mesh mesh, Func<Point3, Point3> map) =>
        MeshBuilder.Build(
            new([.. mesh.Vertices.Select(map)], [.. mesh.AllCorners], mesh.Dimension),
            SliverTreatment.Keep
        );

    /// <summary>Bisects the elements that lie within two radii of something.</summary>
    public static Mesh Towards(this Mesh mesh, Func<Point3, double> distance, int times)
    {
        var near = mesh.Elements.Index().Where(e => distance(e.Item.Centroid) < 2 * e.Item.Radius).Select(e => e.Index);
        return times == 0 ? mesh : Bisection.Refine(mesh, near).Mesh.Towards(distance, times - 1);
    }

    /// <summary>The flat elements whose centroids meet a condition.</summary>
    public static Mesh Where(this Mesh mesh, Func<Point3, bool> holds) =>
        MeshBuilder.Build(
            new(
                [.. mesh.Vertices],
                [
                    .. mesh
                        .AllCorners.ToArray()
                        .Chunk(mesh.Dimension)
                        .Where((_, element) => holds(mesh.Elements[element].Centroid))
                        .SelectMany(corners => corners),
                ],
                mesh.Dimension
            ),
            SliverTreatment.Keep
        );

    /// <summary>Several flat meshes as one. Vertices that coincide are welded.</summary>
    public static Mesh Plus(this Mesh first, params Mesh[] others)
    {
        List<Point3> vertices = [];
        List<int> corners = [];
        foreach (var mesh in others.Prepend(first))
        {
            corners.AddRange(mesh.AllCorners.ToArray().Select(corner => corner + vertices.Count));
            vertices.AddRange(mesh.Vertices);
        }

        return MeshBuilder.Build(new([.. vertices], [.. corners], first.Dimension), SliverTreatment.Keep);
    }

    /// <summary>With a group for each name that the function gives an element's centroid.</summary>
    public static Mesh Grouped(this Mesh mesh, Func<Point3, string> nameAt) =>
        new([.. mesh.Positions], [.. mesh.AllCorners], mesh.Surface, mesh.Dimension)
        {
            Map = mesh.Map,
            Groups =
            [
                .. Enumerable
                    .Range(0, mesh.ElementCount)
                    .GroupBy(element => nameAt(mesh.Elements[element].Centroid))
                    .Select(group => new MeshGroup(group.Key, null, [.. group])),
            ],
        };
}
