namespace AbemCluster.Geometry.Sites;

/// <summary>Data on a mesh of their own. A point takes them from the nearest point of that mesh.</summary>
internal sealed class MeshSites : DataSites
{
    private readonly Lazy<(Simplex[] Elements, BoxTree Tree, double Reach)> search;

    /// <param name="nodes">The positions.</param>
    /// <param name="corners">Those of triangles or segments, none of which is degenerate.</param>
    /// <param name="perElement">3 or 2.</param>
    /// <param name="onElements">
    /// Whether each element has one value. Otherwise data are linear between the nodes.
    /// </param>
    public MeshSites(Point3[] nodes, int[] corners, int perElement, bool onElements)
        : base(nodes)
    {
        (Corners, PerElement, OnElements) = (corners, perElement, onElements);
        search = new(() =>
        {
            Simplex[] all =
            [
                .. corners
                    .Chunk(perElement)
                    .Select(at => new Simplex(perElement - 1, nodes[at[0]], nodes[at[1]], nodes[at[^1]])),
            ];
            return (
                all,
                new(all.Length, item => all[item].Bounds, Box.Around(nodes)),
                all.Average(one => one.Radius) / 8
            );
        });
    }

    public int[] Corners { get; }

    public int PerElement { get; }

    public bool OnElements { get; }

    public override int Count => OnElements ? Corners.Length / PerElement : Nodes.Length;

    public override Stencil At(Point3 point)
    {
        var (elements, tree, reach) = search.Value;
        for (; ; reach *= 2)
        {
            if (Within(tree, point, reach, item => elements[item].DistanceTo(point)) is [var (element, distance), ..])
            {
                // Values that jump between the elements need finer quadrature than values that only bend.
                var simplex = elements[element];
                return OnElements
                    ? new([new(element, 1)], distance, simplex.Radius / 2)
                    : new(Barycentric(element, simplex, simplex.Nearest(point)), distance, simplex.Radius);
            }
        }
    }

    private SiteWeight[] Barycentric(int element, Simplex simplex, Point3 foot)
    {
        var weights = new SiteWeight[PerElement];
        for (int corner = 0; corner < PerElement; corner++)
        {
            var opposite = new Simplex(
                simplex.Dimension,
                foot,
                simplex[(corner + 1) % PerElement],
                simplex[(corner + 2) % 3]
            );
            weights[corner] = new(Corners[(element * PerElement) + corner], opposite.Measure / simplex.Measure);
        }

        return weights;
    }
}
