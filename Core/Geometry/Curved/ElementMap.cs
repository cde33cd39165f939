using System.Runtime.CompilerServices;

namespace AbemCluster.Geometry;

/// <summary>
/// Maps barycentric nodes to the surface of one mesh. An element or one of its sides is named by the flat simplex of
/// its corners, whose <see cref="Simplex.FirstCorner"/> says where in the mesh it belongs. The map leaves the corners
/// in place. A simplex that belongs to no mesh, such as a field point, stays flat.
/// </summary>
internal sealed class ElementMap
{
    /// <summary>An element's bulge is taken to be this many times the largest that is sampled.</summary>
    private const double BulgeMargin = 1.25;

    /// <summary>An element may leave the box of its samples by this part of its distance from its chord.</summary>
    private const double BoxMargin = 0.25;

    private readonly ChartPart[] parts;
    private readonly double[] bulges;
    private Box[]? boxes;

    /// <param name="atlas">The surface.</param>
    /// <param name="parts">Where each element lies on it.</param>
    public ElementMap(Atlas atlas, ChartPart[] parts)
    {
        (Atlas, this.parts) = (atlas, parts);
        bulges = new double[parts.Length];
        Array.Fill(bulges, double.NaN);
    }

    /// <summary>The map of a first mesh, whose elements are the whole charts.</summary>
    public ElementMap(Atlas atlas)
        : this(atlas, [.. Enumerable.Range(0, atlas.Count).Select(chart => ChartPart.Whole(chart, atlas.Dimension))])
    { }

    private ElementMap() => (parts, bulges) = ([], []);

    public static ElementMap Flat { get; } = new();

    /// <summary>None if the map is flat.</summary>
    public Atlas? Atlas { get; }

    /// <summary>Stands for the map in a cache, and keeps none of its arrays alive.</summary>
    public object Identity { get; } = new();

    public bool IsFlat => Atlas is null;

    public ReadOnlySpan<ChartPart> Parts => parts;

    public LocalPolynomials Polynomials => field ??= new(this, parts.Length);

    /// <summary>The number of the element that a simplex of the mesh is, or is a side of.</summary>
    public int ElementOf(in Simplex simplex) => simplex.FirstCorner / (Atlas!.Dimension + 1);

    /// <summary>Whether the map leaves a simplex as it is for certain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Keeps(in Simplex simplex) => IsFlat || simplex.Dimension == 0 || simplex.FirstCorner < 0;

    /// <summary>
    /// The length over which normals and Jacobians change: about the least radius of curvature, and infinite where the
    /// map is flat. The map is taken to have a singularity this far beside the element, at complex parameters.
    /// </summary>
    public double SmoothLength(in Simplex simplex) =>
        Keeps(simplex) ? double.PositiveInfinity : Atlas!.SmoothLength((int)parts[ElementOf(simplex)].Chart);

    /// <summary>
    /// The radius over the distance of a source that spoils rules on a cell as much as the map does; 0 if it is flat.
    /// A singularity at
    /// the distance s beside a segment of radius a lies on the same Bernstein ellipse as one in line at sqrt(s^2 +
    /// a^2).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Bend(double smoothLength, double radius) =>
        radius / Math.Sqrt((smoothLength * smoothLength) + (radius * radius));

    /// <summary>The same for a whole simplex.</summary>
    public double Bend(in Simplex simplex) => Bend(SmoothLength(simplex), simplex.Radius);

    /// <summary>
    /// The degree of a polynomial that follows the Jacobian over a simplex to a tolerance; 0 where the map is flat.
    /// </summary>
    public int Degree(in Simplex simplex, double tolerance) => (int)(Math.Log(tolerance) / Math.Log(Decay(simplex)));

    /// <summary>
    /// An estimate of the factor by which the map's Chebyshev coefficients fall for each degree. With a singularity at
    /// the distance s beside a segment of radius a, it is a / (s + sqrt(s^2 + a^2)).
    /// </summary>
    public double Decay(in Simplex simplex)
    {
        double closeness = simplex.Radius / SmoothLength(simplex);
        return Math.Min(closeness / (1 + double.Hypot(1, closeness)), 0.5);
    }

    /// <summary>An estimate from above of how far the map moves any point of the simplex's element.</summary>
    public double Bulge(in Simplex element)
    {
        if (Keeps(element))
        {
            return 0;
        }

        ref double bulge = ref bulges[ElementOf(element)];
        return double.IsNaN(bulge) ? bulge = MeasureBulge(element) : bulge;
    }

    /// <summary>A box that holds the whole of the simplex's element.</summary>
    public Box Bounds(in Simplex element) =>
        Keeps(element) ? element.Bounds : (boxes ??= MeasureBoxes())[ElementOf(element)];

    /// <summary>The barycentric node of an element or a side that is nearest to a point, and its distance.</summary>
    /// <param name="element">The corners.</param>
    /// <param name="point">Any point.</param>
    /// <param name="precision">The node may be off by about this part of the distance.</param>
    public (Point3 Node, double Distance) Nearest(in Simplex element, Point3 point, double precision = 1e-5) =>
        NearestNode.Of(this, element, point, precision);

    public double Distance(in Simplex element, Point3 point) =>
        Keeps(element) ? element.DistanceTo(point) : Nearest(element, point).Distance;

    /// <summary>Whether the <see cref="Distance"/> is at most a reach. The chord settles most cases.</summary>
    public bool IsWithin(in Simplex element, Point3 point, double reach) =>
        element.DistanceTo(point) <= reach + Bulge(element) && (Keeps(element) || Distance(element, point) <= reach);

    /// <summary>Whether an element may pass over a point as it is bent from its chord into its shape.</summary>
    public bool MayCross(in Simplex element, Point3 point) => element.DistanceTo(point) <= Bulge(element);

    /// <summary>The flat simplex that follows an element to first order where it is nearest to a point.</summary>
    public Simplex Tangent(in Simplex element, Point3 point)
    {
        if (Keeps(element))
        {
            return element;
        }

        Point3 node = Nearest(element, point).Node;
        var (position, alongAB, alongAC) = Tangents(element, node, default);
        Point3 a = position - (node.Y * alongAB) - (node.Z * alongAC);
        return new(element.Dimension, a, a + alongAB, a + alongAC);
    }

    /// <param name="simplex">The corners.</param>
    /// <param name="node">Barycentric coordinates.</param>
    /// <param name="origin">The position is relative to it. One nearby spares it the rounding of large numbers.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SurfacePoint At(in Simplex simplex, Point3 node, Point3 origin = default)
    {
        if (Keeps(simplex))
        {
            Point3 normal = simplex.AreaVector.Unit();
            return new(simplex.From(origin, node), normal, 1, simplex.B - simplex.A, simplex.C - simplex.A);
        }

        var (position, alongAB, alongAC) = Tangents(simplex, node, origin);
        return SurfacePoint.Of(simplex, position, alongAB, alongAC);
    }

    /// <summary><see cref="At"/> without the normal and the Jacobian, on a simplex that the map moves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Point3 Position, Point3 AlongAB, Point3 AlongAC) Tangents(in Simplex simplex, Point3 node, Point3 origin)
    {
        var part = PartOf(simplex);
        var (position, alongU, alongV) = Atlas!.At((int)part.Chart, part.At(node), origin);
        Point3 toB = part.B - part.A,
            toC = part.C - part.A;
        return (position, (toB.Y * alongU) + (toB.Z * alongV), (toC.Y * alongU) + (toC.Z * alongV));
    }

    public ElementMap Scaled(double factor) => IsFlat ? this : new(Atlas!.Scaled(factor), parts);

    /// <summary>A side begins at any corner of its element, and goes on to the next.</summary>
    private ChartPart PartOf(in Simplex simplex)
    {
        var (element, first) = Math.DivRem(simplex.FirstCorner, Atlas!.Dimension + 1);
        ref readonly var whole = ref parts[element];
        return simplex.Dimension == Atlas.Dimension
            ? whole
            : new(whole.Chart, whole[first], whole[(first + 1) % 3], whole[first]);
    }

    private double MeasureBulge(in Simplex element)
    {
        double most = 0;
        foreach (var node in ElementPolynomial.Lattice(element.Dimension, 4))
        {
            most = Math.Max(most, (At(element, node, element.A).Position - element.From(element.A, node)).Length);
        }

        return BulgeMargin * most;
    }

    private Box[] MeasureBoxes()
    {
        Point3[] lattice = ElementPolynomial.Lattice(Atlas!.Dimension, 4);
        return Array.ConvertAll(
            parts,
            part =>
            {
                var chord = new Simplex(Atlas.Dimension, Position(part.A), Position(part.B), Position(part.C));
                var (box, shifts) = (chord.Bounds, default(Box));
                foreach (var node in lattice)
                {
                    Point3 point = Position(part.At(node));
                    (box, shifts) = (box.Union(Box.Around(point)), shifts.Union(Box.Around(point - chord.At(node))));
                }

                return new Box(box.Low + (BoxMargin * shifts.Low), box.High + (BoxMargin * shifts.High));

                Point3 Position(Point3 node) => Atlas.At((int)part.Chart, node).Position;
            }
        );
    }
}
