namespace AbemCluster.Geometry;

/// <summary>Triangles or segments as a file gives them, before any repair.</summary>
/// <param name="Vertices">The positions, in the file's unit.</param>
/// <param name="Corners">Three vertex numbers for each triangle, or two for each segment, counted from 0.</param>
/// <param name="Dimension">3 for triangles, 2 for segments.</param>
internal sealed record LooseMesh(Point3[] Vertices, int[] Corners, int Dimension = 3)
{
    /// <summary>For each element, the number that its file knows it by. Without them, they count from 1.</summary>
    public long[]? Labels { get; init; }

    /// <summary>
    /// For curved elements: a chart for each, through its corners in their order. Charts need agree on a common edge
    /// only roughly. If all are flat, so is the mesh.
    /// </summary>
    public Atlas? Atlas { get; init; }

    /// <summary>Whether the file has curved elements, which the reader was asked to make flat.</summary>
    public bool IsFlattened { get; init; }

    /// <summary>
    /// In metres, the unit that the file states, if any. The positions are then in its <see cref="Lengths.UnitFor"/>.
    /// </summary>
    public double? StatedUnit { get; init; }

    public IReadOnlyList<MeshGroup> Groups { get; init; } = [];

    public EmptyGroups? EmptyGroups { get; init; }

    /// <summary>What the reader changed or left out, a sentence each.</summary>
    public IReadOnlyList<string> Repairs { get; init; } = [];
}
