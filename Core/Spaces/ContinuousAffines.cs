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

    public override int LeafSize => 16;

    public override SparseRows Prolongation(Refinement refinement)
    {
        var prolongation = new SparseRows();
        for (int vertex = 0; vertex < Mesh.Positions.Length; vertex++)
        {
            prolongation.Add(new SparseEntry(vertex, 1));
        }

        Array.ForEach(refinement.HalvedEdges, edge => prolongation.Add(new(edge.Low, 0.5), new(edge.High, 0.5)));
        return prolongation;
    }

    private static (int[], SpatialOrder) InnerVertices(Mesh mesh)
    {
        int[] inner = [.. Enumerable.Range(0, mesh.Positions.Length).Except(mesh.Edges.RimVertices)];
        return (inner, new(Array.ConvertAll(inner, vertex => mesh.Positions[vertex])));
    }
}
