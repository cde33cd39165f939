using AbemCluster.Geometry;
using AbemCluster.Integration;

namespace AbemCluster.Spaces;

/// <summary>A polynomial on each element, for densities in H^(-1/2). Nodes are numbered element by element.</summary>
internal sealed class DiscontinuousSpace : Space
{
    public DiscontinuousSpace(Mesh mesh, int degree = 0)
        : this(mesh, new Shape(mesh.Dimension - 1, degree)) { }

    /// <summary>A part of a <see cref="PairSpace"/>.</summary>
    public DiscontinuousSpace(Mesh mesh, Shape shape, (int[], SpatialOrder) free)
        : base(mesh, shape, Nodes(mesh, shape), free, Energy(mesh, shape)) { }

    private DiscontinuousSpace(Mesh mesh, Shape shape)
        : this(mesh, shape, (Nodes(mesh, shape), OrderOf(mesh, shape))) { }

    public override Layer Layer => Layer.Single;

    public override int BlockSize => 256;

    public override int LeafSize => Shape.Count > 2 ? 64 : 32;

    public override bool IsLowestOrder => Shape.Degree == 0;

    public override Space OfLowestOrder => IsLowestOrder ? this : new DiscontinuousSpace(Mesh);

    public static int[] Nodes(Mesh mesh, Shape shape) => (0..(mesh.ElementCount * shape.Count)).Indices();

    public override Basis On(Mesh mesh, Func<int, int> original) => new DiscontinuousSpace(mesh, Shape);

    protected override int[] NodesOn(Mesh mesh) => Nodes(mesh, Shape);

    private static Func<int, int, double> Energy(Mesh mesh, Shape shape) =>
        (element, _) => SelfEnergy(mesh, element) / (shape.Count * shape.Count);

    /// <summary>An element's nodes share a place, so that they stay together.</summary>
    private static SpatialOrder OrderOf(Mesh mesh, Shape shape) =>
        shape.Degree == 0
            ? mesh.Order
            : mesh.OrderOf([.. mesh.Elements.SelectMany(element => Enumerable.Repeat(element.Centroid, shape.Count))]);
}
