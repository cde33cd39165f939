using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Cad;

/// <summary>A triangle on a face of a CAD model.</summary>
/// <param name="Face">The face's number in Gmsh.</param>
/// <param name="Nodes">Points of the face: the corners, those along each side in turn, and then any inside.</param>
/// <param name="OnCurve">For each side, whether it follows an edge of the model.</param>
internal sealed record FaceTriangle(int Face, Point3[] Nodes, bool[] OnCurve)
{
    /// <summary>Whether it touches a point at which the surface has no tangent plane.</summary>
    public bool IsAtTip { get; init; }
}
