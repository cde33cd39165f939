using System.Runtime.InteropServices;
using AbemCluster.Geometry;
using AbemCluster.Spaces;

namespace AbemCluster.Preconditioners;

/// <summary>
/// A node of one level: an element or a vertex, or a piece of the surface that several have merged into.
/// </summary>
/// <param name="Position">Its centre.</param>
/// <param name="Area">The integral of its function.</param>
/// <param name="OnRim">Whether it carries no unknown.</param>
/// <param name="Dimension">That of the mesh.</param>
internal readonly record struct GraphNode(Point3 Position, double Area, bool OnRim, int Dimension)
{
    public double Size => Mesh.SizeOf(Area, Dimension);
}

/// <summary>The nodes of one level, and for each its neighbours with the length of the edges between them.</summary>
internal sealed record SurfaceGraph(GraphNode[] Nodes, SparseRows Neighbours)
{
    /// <summary>Elements that carry no unknown count as a rim, and have no neighbours.</summary>
    public static SurfaceGraph OfElements(Space space)
    {
        var mesh = space.Mesh;
        var neighbours = new SparseRows();
        List<SparseEntry> row = [];
        for (int element = 0; element < mesh.ElementCount; element++, row.Clear())
        {
            foreach (int side in mesh.Edges.SidesOf(element))
            {
                if (
                    mesh.Edges.Opposite(side) is var opposite and not EdgeTable.NoSide
                    && IsFree(element)
                    && IsFree(mesh.Edges.ElementOf(opposite))
                )
                {
                    row.Add(new(mesh.Edges.ElementOf(opposite), Length(mesh, mesh.Edges.EdgeOf(side))));
                }
            }

            neighbours.Add(CollectionsMarshal.AsSpan(row));
        }

        return new(
            [
                .. mesh.Areas.Select(
                    (area, e) => new GraphNode(mesh.Elements[e].Centroid, area, !IsFree(e), mesh.Dimension)
                ),
            ],
            neighbours
        );

        bool IsFree(int element) => space.Unknown(element, 0) != Space.NoUnknown;
    }

    public static SurfaceGraph OfVertices(Space space)
    {
        var (mesh, fans) = (space.Mesh, space.Mesh.Fans);
        var areas = new double[fans.Positions.Length];
        var sideOfEdge = new int[fans.EdgeCount];
        for (int corner = 0; corner < mesh.AllCorners.Length; corner++)
        {
            areas[fans.OfCorners[corner]] += mesh.Areas[corner / mesh.Dimension] / mesh.Dimension;
            sideOfEdge[fans.EdgeOf(corner)] = corner;
        }

        var ends = new SparseRows();
        for (int edge = 0; edge < (mesh.Dimension == 2 ? mesh.ElementCount : fans.EdgeCount); edge++)
        {
            var (from, to) =
                mesh.Dimension == 2 ? (2 * edge, (2 * edge) + 1) : (sideOfEdge[edge], mesh.Edges.End(sideOfEdge[edge]));
            double length = Length(mesh, mesh.Edges.EdgeOf(from));
            ends.Add(new(fans.OfCorners[from], length), new(fans.OfCorners[to], length));
        }

        SparseRows edgesAt = ends.Transposed(),
            neighbours = new();
        List<SparseEntry> row = [];
        for (int vertex = 0; vertex < areas.Length; vertex++, row.Clear())
        {
            foreach (var (edge, length) in edgesAt[vertex])
            {
                row.Add(new(ends[edge][0].Column + ends[edge][1].Column - vertex, length));
            }

            neighbours.Add(CollectionsMarshal.AsSpan(row));
        }

        return new(
            [
                .. areas.Select(
                    (area, v) =>
                        new GraphNode(fans.Positions[v], area, space.UnknownOf(v) == Space.NoUnknown, mesh.Dimension)
                ),
            ],
            neighbours
        );
    }

    /// <summary>The next coarser level. For its neighbours, a node merges into the first of its parents.</summary>
    /// <param name="parents">For each node, its share in each coarse node; the shares add up to 1.</param>
    /// <param name="children">The transpose.</param>
    public SurfaceGraph Coarsened(SparseRows parents, SparseRows children)
    {
        var (nodes, neighbours) = (new GraphNode[children.Count], new SparseRows());
        List<SparseEntry> row = [];
        for (int coarse = 0; coarse < nodes.Length; coarse++, row.Clear())
        {
            var (moment, area, onRim, _) = default(GraphNode);
            foreach (var (child, share) in children[coarse])
            {
                area += share * Nodes[child].Area;
                moment += share * Nodes[child].Area * Nodes[child].Position;
                if (parents[child][0].Column == coarse)
                {
                    onRim |= Nodes[child].OnRim;
                    foreach (var (neighbour, length) in Neighbours[child])
                    {
                        Join(row, coarse, parents[neighbour][0].Column, length);
                    }
                }
            }

            nodes[coarse] = new(1 / area * moment, area, onRim, Nodes[0].Dimension);
            neighbours.Add(CollectionsMarshal.AsSpan(row));
        }

        return new(nodes, neighbours);
    }

    private static void Join(List<SparseEntry> row, int node, int neighbour, double length)
    {
        foreach (ref var entry in CollectionsMarshal.AsSpan(row))
        {
            if (entry.Column == neighbour)
            {
                entry = new(neighbour, entry.Value + length);
                return;
            }
        }

        if (neighbour != node)
        {
            row.Add(new(neighbour, length));
        }
    }

    /// <summary>Segments meet in a point, whose measure is 1.</summary>
    private static double Length(Mesh mesh, int edge) =>
        mesh.Dimension == 2
            ? 1
            : (mesh.Positions[mesh.Edges.Ends(edge).High] - mesh.Positions[mesh.Edges.Ends(edge).Low]).Length;
}
