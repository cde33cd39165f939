namespace AbemCluster.Geometry;

/// <summary>The smooth surface, if any, on which refinement places new vertices.</summary>
internal enum CurvedSurface
{
    None,

    /// <summary>In the plane, the unit circle.</summary>
    UnitSphere,
}
