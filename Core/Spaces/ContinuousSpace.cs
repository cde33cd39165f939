using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Integration;

namespace AbemCluster.Spaces;

/// <summary>
/// Continuous piecewise polynomials that vanish on a rim, for densities in H^(1/2). The vertices are the first nodes.
/// Those inside the edges of triangles follow, each edge from its lower vertex on, and then those inside the elements.
/// </summary>
internal sealed class ContinuousSpace : Space
{
    public ContinuousSpace(Mesh mesh, int degree = 1)
        : this(mesh, new(mesh.Dimension - 1, degree), Nodes(mesh, new(mesh.Dimension - 1, degree))) { }

    /// <summary>A part of a <see cref="PairSpace"/>.</summary>
    public ContinuousSpace(Mesh mesh, Shape shape, (int[], SpatialOrder) free)
        : base(mesh, shape, Nodes(mesh, shape), free, Energy(mesh, shape)) { }

    private ContinuousSpace(Mesh mesh, Shape shape, int[] nodes)
        : base(mesh, shape, nodes, Ordered(OffRim(mesh, shape, nodes)), Energy(mesh, shape)) { }

    public override Layer Layer => Layer.Double;

    /// <summary>Elements on the border of a block are integrated for its neighbours too, so blocks are large.</summary>
    public override int BlockSize => 512;

    public override int LeafSize =>
        Shape == Shape.Affine ? 16
        : Shape.Count > 3 ? 64
        : 32;

    public override bool IsLowestOrder => Shape.Degree == 1;

    public override Space OfLowestOrder => IsLowestOrder ? this : new ContinuousSpace(Mesh);

    /// <summary>The nodes off the rim whose elements all belong to a part of the surface, and where they lie.</summary>
    public static (int Node, Point3 Position)[] NodesWithin(Mesh mesh, Shape shape, Func<int, bool> part)
    {
        int[] nodes = Nodes(mesh, shape);
        HashSet<int> outside = [.. nodes.Where((_, place) => !part(place / shape.Count))];
        return [.. OffRim(mesh, shape, nodes).Where(free => !outside.Contains(free.Node))];
    }

    /// <summary>For each element and shape function, its node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Nodes(Mesh mesh, Shape shape)
    {
        if (shape.Degree == 1)
        {
            return [.. mesh.AllCorners];
        }

        int perEdge = NodesPerEdge(mesh, shape),
            next = mesh.Positions.Length + (perEdge * mesh.Edges.Count);
        var functions = Array.ConvertAll(shape.Table.Powers, powers =>
            (
                Powers: powers,
                Corner: Array.IndexOf(powers, shape.Degree),
                Opposite: mesh.Dimension == 2 ? -1 : Array.IndexOf(powers, 0)
            )
        );
        var nodes = new int[mesh.ElementCount * functions.Length];
        for (int element = 0, place = 0; element < mesh.ElementCount; element++)
        {
            var corners = mesh.Corners(element);
            foreach (var (powers, corner, opposite) in functions)
            {
                int from = (opposite + 1) % 3,
                    to = (from + 1) % 3;
                nodes[place++] =
                    corner >= 0 ? corners[corner]
                    : opposite < 0 ? next++
                    : mesh.Positions.Length
                        + (perEdge * mesh.Edges.EdgeOf((3 * element) + from))
                        + powers[corners[from] < corners[to] ? to : from]
                        - 1;
            }
        }

        return nodes;
    }

    protected override int[] NodesOn(Mesh mesh) => Nodes(mesh, Shape);

    private static int NodesPerEdge(Mesh mesh, Shape shape) => mesh.Dimension == 3 ? shape.Degree - 1 : 0;

    private static (int[], SpatialOrder) Ordered((int Node, Point3 Position)[] free) =>
        (Array.ConvertAll(free, one => one.Node), new(Array.ConvertAll(free, one => one.Position)));

    private static (int Node, Point3 Position)[] OffRim(Mesh mesh, Shape shape, int[] nodes)
    {
        var positions = new Point3[nodes.Max() + 1];
        Point3[] places = shape.Table.Nodes;
        for (int i = 0; i < nodes.Length; i++)
        {
            positions[nodes[i]] =
                nodes[i] < mesh.Positions.Length
                    ? mesh.Positions[nodes[i]]
                    : mesh.Elements[i / places.Length].At(places[i % places.Length]);
        }

        int perEdge = NodesPerEdge(mesh, shape);
        var onRimEdges = mesh.Edges.Rim.SelectMany(edge =>
            Enumerable.Range(mesh.Positions.Length + (perEdge * edge), perEdge)
        );
        int[] inner = [.. Enumerable.Range(0, positions.Length).Except(mesh.Edges.RimVertices.Concat(onRimEdges))];
        return Array.ConvertAll(inner, node => (node, positions[node]));
    }

    private static Func<int, int, double> Energy(Mesh mesh, Shape shape)
    {
        int[][] powers = shape.Table.Powers;
        return (element, function) =>
        {
            double slopes = 0;
            for (int corner = 0; corner < mesh.Dimension; corner++)
            {
                slopes +=
                    powers[function][corner] == 0
                        ? 0
                        : powers[function][corner] * Math.Pow(mesh.Elements[element].Curl(corner).Length, 2);
            }

            return slopes / shape.Degree * SelfEnergy(mesh, element);
        };
    }
}
