namespace AbemCluster.Geometry;

/// <summary>
/// A run of items in <see cref="SpatialOrder"/>, and the tree of its parts. An item lives on some cells: an element on
/// itself, a hat function on the elements around its vertex.
/// </summary>
internal sealed class Cluster
{
    private Cluster(int start, int length, int[] cells, Box box, double largestRadius) =>
        (Start, Length, Cells, Box, LargestRadius) = (start, length, cells, box, largestRadius);

    public int Start { get; }

    public int Length { get; }

    public int End => Start + Length;

    public Range Items => Start..End;

    /// <summary>The cells of all its items, in increasing order.</summary>
    public int[] Cells { get; }

    /// <summary>It holds the whole of each cell.</summary>
    public Box Box { get; }

    /// <summary>The radius of the largest cell.</summary>
    public double LargestRadius { get; }

    /// <summary>The largest <see cref="ElementMap.Bend(in Simplex)"/> of a cell.</summary>
    public double LargestBend { get; private init; }

    /// <summary>Two, or none for a leaf.</summary>
    public Cluster[] Sons { get; private init; } = [];

    public bool IsLeaf => Sons.Length == 0;

    /// <summary>The tree of at least one item.</summary>
    public static Cluster Tree(
        SpatialOrder order,
        Simplex[] cells,
        ElementMap map,
        Func<Range, int[]> cellsOfItems,
        int leafSize
    )
    {
        return Build(0..order.Items.Length);

        Cluster Build(Range items)
        {
            if (items.Length <= leafSize || !order.IsCut(items))
            {
                return Leaf(items.Start.Value, items.Length, cellsOfItems(items), cells, map);
            }

            int cut = order.Cut(items);
            return Father(Build(items.Start..cut), Build(cut..items.End));
        }
    }

    /// <summary>The tree of flat cells that are in the given order, each an item.</summary>
    public static Cluster Tree(SpatialOrder order, Simplex[] cells, int leafSize) =>
        Tree(order, cells, ElementMap.Flat, items => items.Indices(), leafSize);

    /// <summary>The tree of a mesh's <see cref="Mesh.Cells"/>, each an item.</summary>
    public static Cluster Tree(Mesh mesh, int leafSize) =>
        Tree(mesh.Order, mesh.Cells, mesh.Map, items => items.Indices(), leafSize);

    /// <summary>The leaves that come within <paramref name="reach"/> of a point, in order.</summary>
    public void FindLeaves(Point3 point, double reach, List<Cluster> found)
    {
        if (Box.SquaredDistanceTo(point) > reach * reach)
        {
            return;
        }

        if (IsLeaf)
        {
            found.Add(this);
        }

        foreach (var son in Sons)
        {
            son.FindLeaves(point, reach, found);
        }
    }

    private static Cluster Leaf(int start, int length, int[] numbers, Simplex[] cells, ElementMap map)
    {
        var (box, largest, bend) = (Box.Around(cells[numbers[0]].A), 0.0, 0.0);
        foreach (int number in numbers)
        {
            ref readonly var cell = ref cells[number];
            (box, largest) = (box.Union(map.Bounds(cell)), Math.Max(largest, cell.Radius));
            bend = Math.Max(bend, map.Bend(cell));
        }

        return new(start, length, numbers, box, largest) { LargestBend = bend };
    }

    private static Cluster Father(Cluster first, Cluster second) =>
        new(
            first.Start,
            first.Length + second.Length,
            Indexing.Union(first.Cells, second.Cells),
            first.Box.Union(second.Box),
            Math.Max(first.LargestRadius, second.LargestRadius)
        )
        {
            LargestBend = Math.Max(first.LargestBend, second.LargestBend),
            Sons = [first, second],
        };
}
