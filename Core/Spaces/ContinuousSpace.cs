using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Integration;

namespace AbemCluster.Spaces;

/// <summary>
/// Continuous piecewise polynomials that vanish on a rim, for densities in H^(1/2). The vertices are the first nodes.
/// Those inside the edges of triangles follow, each edge from its lower vertex on, and then those inside the elements.
/// On a seam each of the <see cref="Fans"/> has nodes of its own, which <see cref="SeamConstraints"/> relate. A hard
/// mirror plane leaves a rim free.
/// </summary>
internal sealed class ContinuousSpace : Space
{
    public ContinuousSpace(Mesh mesh, int degree = 1)
        : this(mesh, new(mesh.Dimension - 1, degree), Nodes(mesh, new(mesh.Dimension - 1, degree))) { }

    /// <summary>A part of a <see cref="PairSpace"/>.</summary>
    public ContinuousSpace(Mesh mesh, Shape shape, (int[], SpatialOrder) free)
        : base(mesh, shape, Nodes(mesh, shape), free, Energy(mesh, shape)) { }

    private ContinuousSpace(Mesh mesh, Shape shape, int[] nodes)
        : base(mesh, shape, nodes, Ordered(mesh, OffRim(mesh, shape, nodes)), Energy(mesh, shape)) { }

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
            return [.. mesh.Fans.OfCorners];
        }

        var fans = mesh.Fans;
        int perEdge = NodesPerEdge(mesh, shape),
            next = fans.Positions.Length + (perEdge * fans.EdgeCount);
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
                    corner >= 0 ? fans.OfCorners[(mesh.Dimension * element) + corner]
                    : opposite < 0 ? next++
                    : fans.Positions.Length
                        + (perEdge * fans.EdgeOf((3 * element) + from))
                        + powers[corners[from] < corners[to] ? to : from]
                        - 1;
            }
        }

        return nodes;
    }

    public static int NodesPerEdge(Mesh mesh, Shape shape) => mesh.Dimension == 3 ? shape.Degree - 1 : 0;

    /// <summary>The nodes on a side, from its lower vertex to its higher.</summary>
    public static int[] NodesOnSide(Mesh mesh, Shape shape, int side)
    {
        var (fans, end, perEdge) = (mesh.Fans, mesh.Edges.End(side), NodesPerEdge(mesh, shape));
        var (low, high) = mesh.AllCorners[side] < mesh.AllCorners[end] ? (side, end) : (end, side);
        return mesh.Dimension == 2
            ? [fans.OfCorners[side]]
            :
            [
                fans.OfCorners[low],
                .. Enumerable.Range(fans.Positions.Length + (perEdge * fans.EdgeOf(side)), perEdge),
                fans.OfCorners[high],
            ];
    }

    /// <summary>The order of some free nodes and other places. Nodes at one place of a seam stay together.</summary>
    public static SpatialOrder OrderOf(
        Mesh mesh,
        (int Node, Point3 Position)[] free,
        params IEnumerable<Point3> others
    ) =>
        mesh.OrderOf(
            [.. free.Select(one => one.Position), .. others],
            mesh.Edges.Seams.Count == 0
                ? null
                : index => index > 0 && index < free.Length && free[index].Position == free[index - 1].Position
        );

    public override Basis On(Mesh mesh, Func<int, int> original) => new ContinuousSpace(mesh, Shape.Degree);

    protected override int[] NodesOn(Mesh mesh) => Nodes(mesh, Shape);

    private static (int[], SpatialOrder) Ordered(Mesh mesh, (int Node, Point3 Position)[] free) =>
        (Array.ConvertAll(free, one => one.Node), OrderOf(mesh, free));

    private static (int Node, Point3 Position)[] OffRim(Mesh mesh, Shape shape, int[] nodes)
    {
        var positions = new Point3[nodes.Max() + 1];
        Point3[] places = shape.Table.Nodes;
        for (int i = 0; i < nodes.Length; i++)
        {
            positions[nodes[i]] =
                nodes[i] < mesh.Fans.Positions.Length
                    ? mesh.Fans.Positions[nodes[i]]
                    : mesh.Elements[i / places.Length].At(places[i % places.Length]);
        }

        foreach (int[] sides in mesh.Edges.Seams)
        {
            int[] first = NodesOnSide(mesh, shape, sides[0]);
            foreach (var (node, same) in sides.SelectMany(side => NodesOnSide(mesh, shape, side).Zip(first)))
            {
                positions[node] = positions[same];
            }
        }

        var vanishing = mesh.Edges.RimSides.Concat(
            mesh.Edges.OnMirrors.Where(side => !mesh.Edges.IsSeam(side) && !SeamConstraints.IsFree(mesh, side))
        );
        var inner = Enumerable
            .Range(0, positions.Length)
            .Except(vanishing.SelectMany(side => NodesOnSide(mesh, shape, side)));
        return
        [
            .. (
                mesh.Edges.Seams.Count == 0 ? inner : inner.GroupBy(node => positions[node]).SelectMany(same => same)
            ).Select(node => (node, positions[node])),
        ];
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
