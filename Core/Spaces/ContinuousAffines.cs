using AbemCluster.Geometry;
using AbemCluster.Quadrature;

namespace AbemCluster.Spaces;

/// <summary>One value per vertex, and zero on the rim of an open surface, for densities in H^(1/2).</summary>
internal sealed class ContinuousAffines(Mesh mesh)
    : Space(mesh, Shape.Affine, [.. mesh.AllCorners], InnerVertices(mesh), (element, corner) =>
        Math.Pow(mesh.Elements[element].Curl(corner).Length, 2) * SelfEnergy(mesh, element)
    )
{
    /// <summary>Elements on the border of a block are integrated for its neighbours too, so blocks are large.</summary>
    public override int BlockSize => 512;

    public override Complex[] Prolong(Complex[] nodal, Refinement refinement) =>
        [.. nodal, .. refinement.HalvedEdges.Select(edge => (nodal[edge.Low] + nodal[edge.High]) / 2)];

    private static int[] InnerVertices(Mesh mesh)
    {
        int[] inner = [.. Enumerable.Range(0, mesh.Positions.Length).Except(mesh.Edges.RimVertices)];
        return [.. SpatialOrder.Of([.. inner.Select(vertex => mesh.Positions[vertex])]).Select(index => inner[index])];
    }
}
