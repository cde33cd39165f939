namespace AbemCluster.Geometry;

/// <summary>The measures of a whole mesh that the work on any part of it depends on.</summary>
/// <param name="Bounds">The least box around the surface.</param>
/// <param name="Area">Its area.</param>
/// <param name="LargestBodyArea">The area of its largest body.</param>
/// <param name="LargestRadius">The radius of its largest element.</param>
/// <param name="Elements">The number of its elements.</param>
internal readonly record struct Scene(
    Box Bounds,
    double Area,
    double LargestBodyArea,
    double LargestRadius,
    int Elements
)
{
    /// <summary>Whether no part of the mesh shows enough of it, as with seams or mirror planes.</summary>
    public bool IsIndivisible { get; init; }

    public static Scene Of(Mesh mesh) =>
        new(mesh.Bounds, mesh.Area, mesh.Bodies.Max(body => body.Area(mesh)), mesh.LargestRadius, mesh.ElementCount)
        {
            IsIndivisible = mesh.Mirrors.Exist || mesh.Edges.Seams.Count > 0,
        };
}
