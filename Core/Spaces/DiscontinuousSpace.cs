using AbemCluster.Geometry;
using AbemCluster.Quadrature;

namespace AbemCluster.Spaces;

/// <summary>A polynomial on each element, for densities in H^(-1/2). Nodes are numbered element by element.</summary>
internal sealed class DiscontinuousSpace : Space
{
    public DiscontinuousSpace(Mesh mesh, int degree = 0)
        : this(mesh, new Shape(mesh.Dimension - 1, degree)) { }

    private DiscontinuousSpace(Mesh mesh, Shape shape)
        : base(mesh, shape, Nodes(mesh, shape), (Nodes(mesh, shape), OrderOf(mesh, shape)), (element, _) =>
            SelfEnergy(mesh, element) / (shape.Count * shape.Count)
        )
    { }

    public override int BlockSize => 256;

    public override int LeafSize => Shape.Count > 2 ? 64 : 32;

    public override bool IsLowestOrder => Shape.Degree == 0;

    public override Space OfLowestOrder => IsLowestOrder ? this : new DiscontinuousSpace(Mesh);

    protected override int[] NodesOn(Mesh mesh) => Nodes(mesh, Shape);

    private static int[] Nodes(Mesh mesh, Shape shape) => (0..(mesh.ElementCount * shape.Count)).Indices();

    /// <summary>An element's nodes share a place, so that they stay together.</summary>
    private static SpatialOrder OrderOf(Mesh mesh, Shape shape) =>
        shape.Degree == 0
            ? mesh.Order
            : new([.. mesh.Elements.SelectMany(element => Enumerable.Repeat(element.Centroid, shape.Count))]);
}
