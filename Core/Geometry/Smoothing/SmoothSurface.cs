namespace AbemCluster.Geometry.Smoothing;

/// <summary>
/// The smooth surface or curve that a flat mesh stands for, with a chart over each of its elements. It takes any point
/// of those elements to the surface, and so serves every mesh that divides them differently.
/// </summary>
internal sealed class SmoothSurface
{
    public const double DefaultCreaseAngle = 30;

    /// <summary>In degrees. It keeps rounding from making creases of some edges that turn by just the angle.</summary>
    private const double AngleMargin = 0.05;

    /// <summary>A point is in an element if no barycentric coordinate is below minus this.</summary>
    private const double Inside = 1e-9;

    private readonly Creases? creases;

    /// <param name="facets">The flat mesh as it was given, with all its vertices on the surface.</param>
    /// <param name="creaseAngle">In degrees.</param>
    /// <param name="flattens">Whether folded charts are rounded less, unless it is for two sides on creases.</param>
    public SmoothSurface(Mesh facets, double creaseAngle = DefaultCreaseAngle, bool flattens = false)
    {
        (Facets, double radians) = (facets, double.DegreesToRadians(creaseAngle + AngleMargin));
        if (facets.Dimension == 2)
        {
            Atlas = OfCurve(facets, radians);
            return;
        }

        creases = new(facets, radians);
        if (!creases.IsPolyhedron && new TriangleFit(facets, creases).Triangles is { IsFlat: false } triangles)
        {
            Folded = triangles.Build();
            if (flattens)
            {
                Flattened = [.. Folded.Where(facet => facets.Edges.SidesOf(facet).Count(creases.IsCrease) < 2)];
                triangles.Flatten(Flattened);
            }

            Atlas = triangles.ToAtlas();
        }
    }

    public Mesh Facets { get; }

    /// <summary>Null if there is nothing to round.</summary>
    public Atlas? Atlas { get; }

    /// <summary>The facets whose charts lie on the surface, but are not fit to be elements.</summary>
    public int[] Folded { get; } = [];

    /// <summary>Those of them that were rounded less.</summary>
    public int[] Flattened { get; } = [];

    private BoxTree Tree =>
        field ??= new(
            Facets.ElementCount,
            facet => Facets.Elements[facet].Bounds.Widened(1e-2 * Facets.Elements[facet].Radius),
            Box.Around(Facets.Positions).Widened(1e-2 * Facets.Diameter)
        );

    public bool IsFlat(int facet) => creases?.IsFlat(facet) ?? false;

    /// <summary>
    /// The facet that holds a point, and has about this normal. A guess that is right saves the search.
    /// </summary>
    public int Find(Point3 point, Point3 normal, int guess)
    {
        double reach = 1e-6 * Facets.Elements[guess].Radius;
        var (a, b, c) = NodeOf(guess, point);
        if (Math.Min(a, Math.Min(b, c)) > -Inside && Distance(guess) < reach)
        {
            return guess;
        }

        return Tree.Find(new(point, point), []).DefaultIfEmpty(guess).MinBy(Distance);

        // The face beyond a crease, or the other side of a thin plate, may be as near as rounding.
        double Distance(int facet) =>
            Facets.Elements[facet].DistanceTo(point) + (Facets.Normals[facet].Dot(normal) > 0.9 ? 0 : Facets.Diameter);
    }

    /// <summary>Where a point of a facet goes, and how the surface lies there.</summary>
    public SurfacePoint Over(int facet, Point3 point)
    {
        var (flat, node) = (Facets.Elements[facet], NodeOf(facet, point));
        var (position, alongU, alongV) = Atlas!.At(facet, node);
        return SurfacePoint.Of(flat, point + (position - flat.At(node)), alongU, alongV);
    }

    private static Atlas? OfCurve(Mesh curve, double creaseAngle)
    {
        var arcs = Array.ConvertAll(
            Chains.Arcs(curve, [.. curve.AllCorners], creaseAngle, _ => false),
            arc => arc ?? default
        );
        return Array.TrueForAll(arcs, arc => arc == default)
            ? null
            : new(1, 3, [.. curve.Elements.Zip(arcs, Nodes).SelectMany(nodes => nodes)]);

        static Point3[] Nodes(Simplex flat, Arc arc) =>
            [flat.A, Point(flat, arc, 1.0 / 3), Point(flat, arc, 2.0 / 3), flat.B];

        static Point3 Point(Simplex flat, Arc arc, double t) => flat.At(new(1 - t, t, 0)) + arc.Offset(t);
    }

    /// <summary>The barycentric coordinates of a point's projection on a facet.</summary>
    private Point3 NodeOf(int facet, Point3 point)
    {
        ref readonly var flat = ref Facets.Elements[facet];
        Point3 toB = flat.B - flat.A,
            toC = flat.Dimension == 2 ? flat.C - flat.A : Point3.Axis(2),
            normal = toB.Cross(toC),
            offset = 1 / normal.Dot(normal) * (point - flat.A);
        var (u, v) = (offset.Cross(toC).Dot(normal), toB.Cross(offset).Dot(normal));
        return new(1 - u - v, u, v);
    }
}
