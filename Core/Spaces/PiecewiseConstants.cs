using AbemCluster.Geometry;
using AbemCluster.Quadrature;

namespace AbemCluster.Spaces;

/// <summary>One value per element, for densities in H^(-1/2).</summary>
internal sealed class PiecewiseConstants(Mesh mesh)
    : Space(
        mesh,
        Shape.Constant,
        (0..mesh.ElementCount).Indices(),
        ((0..mesh.ElementCount).Indices(), mesh.Order),
        (element, _) => SelfEnergy(mesh, element)
    )
{
    public override int BlockSize => 256;

    public override int LeafSize => 32;

    public override SparseRows Prolongation(Refinement refinement)
    {
        var prolongation = new SparseRows();
        Array.ForEach(refinement.Parents, parent => prolongation.Add(new SparseEntry(parent, 1)));
        return prolongation;
    }
}
