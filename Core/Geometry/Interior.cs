namespace AbemCluster.Geometry;

/// <summary>
/// Tells for many points whether they lie inside a closed body, each by a ray along x. A curved body winds round a
/// point as its chords do, even if those cross, unless the point is close to one. Then the nearest normal decides.
/// </summary>
internal sealed class Interior
{
    private readonly Body body;
    private readonly Mesh? mesh;
    private readonly ElementMap map;
    private readonly Func<int, Simplex> elementAt;
    private readonly BoxTree tree;
    private readonly Box bounds;
    private readonly List<int> found = [];

    private Interior(Body body, Mesh mesh)
        : this(body, element => mesh.Elements[element], mesh.Map) => this.mesh = mesh;

    /// <summary>For flat elements that are not yet a mesh.</summary>
    public Interior(Body body, Func<int, Simplex> elements)
        : this(body, elements, ElementMap.Flat) { }

    private Interior(Body body, Func<int, Simplex> elements, ElementMap map)
    {
        (this.body, this.map) = (body, map);
        (elementAt, bounds) = (index => elements(body.Elements[index]), body.Bounds(elements));
        tree = new(body.Elements.Count, index => Swept(elementAt(index)), bounds);

        Box Swept(in Simplex element) => element.Bounds.Widened(map.Bulge(element));
    }

    /// <summary>With the mirror images that close the body.</summary>
    public static Interior Of(Body body, Mesh mesh)
    {
        var whole = body.Whole(mesh);
        return new(whole.Body, whole.Mesh);
    }

    /// <summary>How often the surface winds round a point: 1 inside and 0 outside, unless it crosses itself.</summary>
    public int Winding(Point3 point) =>
        !map.IsFlat && Near(point, 0).FindIndex(index => map.MayCross(elementAt(index), point)) is var close and >= 0
            ? WindingByNormal(point, map.Distance(elementAt(found[close]), point))
            : tree.Find(new(point, point with { X = Math.Max(point.X, bounds.High.X) }), found)
                .Sum(index => Exits(elementAt(index), point));

    public bool IsOnSurface(Point3 point, double reach) =>
        Near(point, reach).Exists(index => map.IsWithin(elementAt(index), point, reach));

    private List<int> Near(Point3 point, double reach) => tree.Find(new Box(point, point).Widened(reach), found);

    /// <summary>For a point that is no farther from the surface than a reach.</summary>
    private int WindingByNormal(Point3 point, double reach)
    {
        double rounding = SurfaceLift.Height(mesh!) / 2;
        List<int> near =
        [
            .. from index in Near(point, reach + rounding)
            where elementAt(index).DistanceTo(point) <= reach + rounding + map.Bulge(elementAt(index))
            select body.Elements[index],
        ];
        var foot = Foot.Of(mesh!, point, near, _ => 1, rounding);
        return foot.Outward.Dot(point - foot.Position) < 0 ? 1 : 0;
    }

    /// <summary>1 if the ray leaves through an element, -1 if it enters, and otherwise 0.</summary>
    private static int Exits(in Simplex element, Point3 point)
    {
        int sense =
            element.Dimension == 1
                ? (element.A.Y <= point.Y ? 1 : 0) - (element.B.Y <= point.Y ? 1 : 0)
                : Passes(element.A, element.B, point)
                    + Passes(element.B, element.C, point)
                    + Passes(element.C, element.A, point);
        return sense * element.AreaVector.Dot(element.A - point) > 0 ? sense : 0;
    }

    /// <summary>
    /// Seen along x: 1 if a side rises past the point at a greater y, and -1 if it falls there. Both triangles on an
    /// edge do the same arithmetic, so no ray slips between them.
    /// </summary>
    private static int Passes(Point3 from, Point3 to, Point3 point) =>
        from.Z > to.Z ? -Passes(to, from, point)
        : from.Z <= point.Z && point.Z < to.Z && (to - from).Cross(point - from).X > 0 ? 1
        : 0;
}
