using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Cad;

/// <summary>How a CAD file is meshed.</summary>
internal sealed record CadOptions
{
    /// <summary>
    /// The wanted length of the edges, in metres. Curvature may ask for shorter ones. A large model gets a whole
    /// multiple of it, since the solver divides elements far faster than Gmsh makes them.
    /// </summary>
    public double Size { get; init; } = double.PositiveInfinity;

    /// <summary>Whether the run needs at most three digits. It then gets fewer elements, a little less exact.</summary>
    public bool IsRough { get; init; }

    /// <summary>The unit in which <see cref="Size"/> is applied to a file that states none.</summary>
    public LengthUnit Unit { get; init; }

    /// <summary>If null, the environment names it.</summary>
    public GmshProgram? Gmsh { get; init; }
}
