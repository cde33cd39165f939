namespace AbemCluster.Geometry.Smoothing;

/// <summary>
/// A cubic curve between the ends of a chord, as its offset from the chord: 3 t (1 - t) ((1 - t) First + t Second). The
/// default is the chord itself.
/// </summary>
internal readonly record struct Arc(Point3 First, Point3 Second)
{
    public Arc Reversed => new(Second, First);

    public static Arc operator *(double factor, Arc arc) => new(factor * arc.First, factor * arc.Second);

    /// <summary>The arc with these unit tangents at its ends. It follows a circle to the sixth order.</summary>
    public static Arc Along(Point3 chord, Point3 start, Point3 end)
    {
        double length = chord.Length;
        return new(Handle(start), -Handle(end));

        // At the angle a to the chord, a circle's Bezier handle is 1 / (3 cos^2(a / 2)) of the chord long.
        Point3 Handle(Point3 tangent) =>
            (2 * length / (3 * (1 + (tangent.Dot(chord) / length))) * tangent) - (1.0 / 3 * chord);
    }

    /// <summary>The arc on a surface with these unit normals at its ends.</summary>
    public static Arc Under(Point3 chord, Point3 start, Point3 end) =>
        Along(chord, chord.Across(start).Unit(), chord.Across(end).Unit());

    /// <summary>The arc with these offsets at t = 1/3 and t = 2/3.</summary>
    public static Arc Through(Point3 first, Point3 second) =>
        new((3 * first) - (1.5 * second), (3 * second) - (1.5 * first));

    public Point3 Offset(double t) => 3 * t * (1 - t) * (((1 - t) * First) + (t * Second));

    /// <summary>The derivative of the <see cref="Offset"/>.</summary>
    public Point3 Slope(double t) => (3 * (1 - t) * (1 - (3 * t)) * First) + (3 * t * (2 - (3 * t)) * Second);
}
