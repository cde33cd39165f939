using AbemCluster.Geometry;
using AbemCluster.Integration;
using AbemCluster.Kernels;
using AbemCluster.Spaces;

namespace AbemCluster.Summation.Points;

/// <summary>One shape function's part in an item: the mean against it counts with this weight.</summary>
internal readonly record struct Tap(int Item, double Weight);

/// <summary>
/// The rows or the columns of an operator, each a weighted sum of means over cells: of the kernel, or for the double
/// layer of its normal derivative. Those of both layers together have a <see cref="Slopes"/> part.
/// </summary>
internal sealed class Functionals
{
    private const int LeafOfElements = 32,
        LeafOfPoints = 64;

    /// <summary>
    /// The slopes of a continuous function cancel over its support, and so do their errors, to first order.
    /// </summary>
    public const double ContinuousSlopeWeight = 0.1;

    /// <summary>On the elements of a mesh.</summary>
    private Functionals(Cluster tree, bool overlap, Mesh mesh, Layer layer, Shape shape, Tap[] taps)
        : this(tree, mesh.Cells, shape, taps)
    {
        (Overlap, Map) = (overlap, mesh.Map);
        Normals =
            layer == Layer.Single
                ? null
                : Array.ConvertAll(mesh.ElementsInSpatialOrder, element => mesh.Normals[element]);
    }

    private Functionals(Cluster tree, Simplex[] cells, Shape shape, Tap[] taps) =>
        (Tree, Cells, Shape, Taps) = (tree, cells, shape, taps);

    public Cluster Tree { get; }

    /// <summary>
    /// Whether the items are basis functions that share cells. If not, they are cells, with a functional per shape
    /// function.
    /// </summary>
    public bool Overlap { get; }

    /// <summary>Whether they are the hat functions of triangles.</summary>
    public bool AreHats { get; private init; }

    public int PerItem => Overlap ? 1 : Shape.Count;

    /// <summary>
    /// For both layers together, these are the means of the kernel, and those the means of its normal derivative. The
    /// two share their tree and their <see cref="Importance"/>.
    /// </summary>
    public Functionals? Slopes { get; private init; }

    public PoleKind Kind =>
        Slopes is not null ? PoleKind.Mixed
        : Normals is null ? PoleKind.Monopole
        : PoleKind.Dipole;

    public Simplex[] Cells { get; }

    public ElementMap Map { get; } = ElementMap.Flat;

    /// <summary>The points of the cells, if the map is curved.</summary>
    public CurvedPoints Curved => field ??= new(Cells, Map);

    /// <summary>Those of the flat cells; none for the single layer.</summary>
    public Point3[]? Normals { get; }

    public Shape Shape { get; }

    /// <summary>For each cell and shape function.</summary>
    public Tap[] Taps { get; }

    /// <summary><see cref="ImportanceAt"/> for each cell.</summary>
    public double[] Importance => field ??= Array.ConvertAll(Cells, cell => ImportanceAt(cell.Radius));

    /// <summary>For each item, whether a cell has a part in it.</summary>
    public bool[] Holds => field ??= FindHeld();

    /// <summary>The integrals against the basis functions of a space that has some.</summary>
    public static Functionals OfBasis(Space space, Layer layer) =>
        new(TreeOf(space), space.Shape.Count > 1, space.Mesh, layer, space.Shape, TapsOf(space))
        {
            AreHats = space.IsLowestOrder && space.Shape == Shape.Affine,
        };

    public static Functionals OfBasis(PairSpace space)
    {
        var (tree, mesh) = (TreeOf(space), space.Mesh);
        return new(tree, true, mesh, Layer.Double, space.Monopoles.Shape, TapsOf(space.Monopoles))
        {
            Slopes = new(tree, true, mesh, Layer.Single, space.Dipoles.Shape, TapsOf(space.Dipoles))
            {
                AreHats = space.Dipoles.Shape == Shape.Affine,
            },
        };
    }

    /// <summary>Both layers' means against the shape functions of each element.</summary>
    public static Functionals OfMeans(Mesh mesh, Shape shape)
    {
        var means = OfMeans(mesh, shape, Layer.Single);
        return new(means.Tree, false, mesh, Layer.Double, shape, means.Taps) { Slopes = means };
    }

    /// <summary>The means against the shape functions of each element.</summary>
    public static Functionals OfMeans(Mesh mesh, Shape shape, Layer layer) =>
        new(Cluster.Tree(mesh, LeafOfElements), false, mesh, layer, shape, TapsOf(mesh.Cells, shape));

    /// <summary>The values at points, which are in the given order.</summary>
    public static Functionals OfValues(SpatialOrder order, Simplex[] points) =>
        new(Cluster.Tree(order, points, LeafOfPoints), points, Shape.Point, TapsOf(points, Shape.Point));

    /// <summary>
    /// What an error on a cell weighs, in the energy norm as in the estimator: h^(d/2 - 1), times h for a derivative.
    /// </summary>
    public double ImportanceAt(double radius) =>
        (Shape.Dimension == 2 ? Math.Sqrt(radius) : 1) * (Kind == PoleKind.Dipole ? radius : 1);

    public RuleSelector RulesFor(double tolerance) =>
        Slopes?.RulesFor(tolerance)
        ?? RuleSelector.For(Cells[0].Dimension, Shape, tolerance, AreHats ? ContinuousSlopeWeight : 1);

    private static Cluster TreeOf(Basis basis) =>
        Cluster.Tree(basis.Order, basis.Mesh.Cells, basis.Mesh.Map, run => basis.Support(run), basis.LeafSize);

    private static Tap[] TapsOf(Space space)
    {
        var (mesh, count) = (space.Mesh, space.Shape.Count);
        var taps = new Tap[count * mesh.ElementCount];
        for (int tap = 0; tap < taps.Length; tap++)
        {
            int element = mesh.ElementsInSpatialOrder[tap / count],
                unknown = space.Unknown(element, tap % count);
            taps[tap] = new(unknown, unknown == Space.NoUnknown ? 0 : mesh.Areas[element] * space.Scales[unknown]);
        }

        return taps;
    }

    /// <summary>Each cell is an item of its own.</summary>
    private static Tap[] TapsOf(Simplex[] cells, Shape shape) =>
        [.. Enumerable.Range(0, shape.Count * cells.Length).Select(tap => new Tap(tap / shape.Count, 1))];

    private bool[] FindHeld()
    {
        var held = new bool[Tree.Length];
        foreach (var tap in Taps.Where(tap => tap.Item != Space.NoUnknown))
        {
            held[tap.Item] = true;
        }

        return held;
    }
}
