using AbemCluster.Geometry;

namespace AbemCluster.CommandLine;

/// <summary>A file, a built-in shape or a case file's polygons, before it is read.</summary>
/// <param name="Load">Reads it, with its curved surface or with flat facets.</param>
internal sealed record MeshInput(MeshInput.Loader Load)
{
    public delegate Mesh Loader(bool curved);

    /// <summary>Whether it is the built-in sphere or circle.</summary>
    public bool IsRound { get; init; }

    public bool IsCad { get; init; }
}
