namespace AbemCluster.Geometry.Repair;

/// <summary>What two triangles have in common, beyond the corners that they share.</summary>
internal enum Meeting
{
    None,

    /// <summary>A point or a line, and neither passes through the other.</summary>
    Touch,

    /// <summary>An area, in their common plane.</summary>
    Overlap,

    Cross,
}
