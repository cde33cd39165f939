namespace AbemCluster.Geometry;

/// <summary>Tells for many points whether they lie inside a closed body, each by a ray along x.</summary>
internal sealed class Interior
{
    private readonly Func<int, Simplex> elementAt;
    private readonly BoxTree tree;
    private readonly Box bounds;
    private readonly List<int> found = [];

    public Interior(Body body, Func<int, Simplex> elements)
    {
        (elementAt, bounds) = (index => elements(body.Elements[index]), body.Bounds(elements));
        tree = new(body.Elements.Count, index => elementAt(index).Bounds, bounds);
    }

    /// <summary>How often the surface winds round a point: 1 inside and 0 outside, unless it crosses itself.</summary>
    public int Winding(Point3 point) =>
        tree.Find(new(point, point with { X = Math.Max(point.X, bounds.High.X) }), found)
            .Sum(index => Exits(elementAt(index), point));

    public bool IsOnSurface(Point3 point, double reach) =>
        tree.Find(new Box(point, point).Widened(reach), found)
            .Exists(index => elementAt(index).DistanceTo(point) <= reach);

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
