using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Cad;

/// <summary>How a CAD file is meshed.</summary>
internal sealed record CadOptions
{
    /// <summary>The wanted length of the longest edges, in metres. Curvature may ask for shorter ones.</summary>
    public double LongestEdge { get; init; } = double.PositiveInfinity;

    /// <summary>The unit in which <see cref="LongestEdge"/> is applied to a file that states none.</summary>
    public LengthUnit Unit { get; init; }

    /// <summary>If null, the environment names it.</summary>
    public GmshProgram? Gmsh { get; init; }
}
