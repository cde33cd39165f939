using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Cad;

/// <summary>The sizes that Gmsh is asked for. Lengths are in its own unit.</summary>
/// <param name="Order">That of the elements.</param>
/// <param name="PerCircle">How many elements go round a full circle of a face's tightest curvature.</param>
/// <param name="Largest">The largest size.</param>
/// <param name="Smallest">The smallest size that curvature may ask for, as a part of the model's diagonal.</param>
internal sealed record MeshSizes(int Order, int PerCircle, double Largest, double Smallest)
{
    /// <summary>Elements of an earlier mesh, around which the size is halved.</summary>
    public Simplex[] Halved { get; init; } = [];

    /// <summary>
    /// Whether Gmsh may turn to another algorithm on a face with poor triangles. This is a last resort: on a slender
    /// cone, Gmsh may then never finish.
    /// </summary>
    public bool MaySwitch { get; init; }

    public MeshSizes Finer() => this with { Smallest = Smallest / 4 };
}
