namespace AbemCluster.Geometry;

/// <summary>What happens to long thin triangles when a mesh is built.</summary>
public enum SliverTreatment
{
    /// <summary>The same surface is divided into better triangles.</summary>
    Improve,

    /// <summary>They stay, as for a mesh that was made anisotropic on purpose.</summary>
    Keep,
}
