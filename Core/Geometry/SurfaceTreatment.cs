namespace AbemCluster.Geometry;

/// <summary>Which surface a mesh stands for.</summary>
public enum SurfaceTreatment
{
    /// <summary>The CAD surface or the file's curved elements. Flat facets are taken as they are.</summary>
    Auto,

    /// <summary>Flat facets. Curved elements are cut into flat ones at their nodes.</summary>
    Flat,

    /// <summary>As <see cref="Auto"/>, and flat facets are rounded except across creases.</summary>
    Smooth,
}
