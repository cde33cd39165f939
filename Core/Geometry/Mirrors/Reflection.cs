namespace AbemCluster.Geometry;

/// <summary>The map x to D x + t of a reflection in up to three planes. It is its own inverse.</summary>
/// <param name="Factors">The diagonal of D: -1 for each axis that is turned, and else 1.</param>
/// <param name="Shift">t.</param>
/// <param name="Sign">The factor between the field at a point and at its image.</param>
internal readonly record struct Reflection(Point3 Factors, Point3 Shift, int Sign)
{
    public static Reflection Identity => new(new(1, 1, 1), default, 1);

    /// <summary>Whether it turns an anticlockwise element into a clockwise one.</summary>
    public bool Reverses => Factors.X * Factors.Y * Factors.Z < 0;

    /// <summary>Bit i of a reflection's index says whether plane i takes part in it.</summary>
    public static Reflection[] All(IEnumerable<MirrorPlane> planes) =>
        planes.Aggregate((Reflection[])[Identity], (some, plane) => [.. some, .. some.Select(one => one.Then(plane))]);

    /// <summary>A point of the planes stays where it is, to the last bit.</summary>
    public Point3 Of(Point3 point) => OfVector(point) + Shift;

    public Point3 OfVector(Point3 vector) => new(Factors.X * vector.X, Factors.Y * vector.Y, Factors.Z * vector.Z);

    private Reflection Then(MirrorPlane plane) =>
        new(
            Factors - (2 * Point3.Axis(plane.Axis)),
            Shift + (2 * plane.Position * Point3.Axis(plane.Axis)),
            Sign * plane.Sign
        );
}
