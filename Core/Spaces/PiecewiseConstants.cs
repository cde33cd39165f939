using AbemCluster.Geometry;
using AbemCluster.Quadrature;

namespace AbemCluster.Spaces;

/// <summary>One value per element, for densities in H^(-1/2).</summary>
internal sealed class PiecewiseConstants(Mesh mesh)
    : Space(
        mesh,
        Shape.Constant,
        [.. Enumerable.Range(0, mesh.ElementCount)],
        mesh.ElementsInSpatialOrder,
        (element, _) => SelfEnergy(mesh, element)
    )
{
    public override int BlockSize => 256;

    public override Complex[] Prolong(Complex[] nodal, Refinement refinement) =>
        [.. refinement.Parents.Select(parent => nodal[parent])];
}
