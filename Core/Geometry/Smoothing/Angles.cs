namespace AbemCluster.Geometry.Smoothing;

/// <summary>Angles between vectors, and the bounds by which curves and surfaces alike are judged.</summary>
internal static class Angles
{
    /// <summary>
    /// A bend is a crease, however small, if it implies this many times the distance from the facets that the bends
    /// before and after it imply.
    /// </summary>
    public const double Lone = 6;

    /// <summary>A bend below the first counts as none. Rounding can excuse one up to the second.</summary>
    private const double LeastBend = 1e-4,
        MostExcused = 1e-2;

    /// <summary>The relative rounding of seven digits, which covers single precision.</summary>
    private const double Rounding = 5e-7;

    /// <summary>A tangent join bends half as much as the facets beyond it. This bound leaves a margin.</summary>
    private const double TangentJoin = 0.6;

    extension(Point3 vector)
    {
        public double AngleTo(Point3 other) => Math.Atan2(vector.Cross(other).Length, vector.Dot(other));

        /// <summary>The part at right angles to a unit vector.</summary>
        public Point3 Across(Point3 unit) => vector - (vector.Dot(unit) * unit);

        /// <summary>Two unit vectors at right angles to this unit vector, and to each other.</summary>
        public (Point3 First, Point3 Second) Tangents()
        {
            Point3 first = Point3.Axis(Math.Abs(vector.X) < 0.7 ? 0 : 1).Across(vector).Unit();
            return (first, vector.Cross(first));
        }

        /// <summary>For the tangent at one end of a circle's arc, that at the other end.</summary>
        public Point3 Mirrored(Point3 chord) => (2 * vector.Dot(chord) / chord.Dot(chord) * chord) - vector;

        /// <summary>This unit vector, moved towards another until it is at most a distance from it.</summary>
        public Point3 Within(double distance, Point3 centre) =>
            (vector - centre).Length is var apart && apart > distance
                ? (centre + (distance / apart * (vector - centre))).Unit()
                : vector;
    }

    /// <summary>Whether rounding explains the bend between two facets of these widths at a place.</summary>
    public static bool IsLevel(double bend, Point3 place, double width, double otherWidth) =>
        bend
        <= Math.Clamp(
            2 * Rounding * (place.Length + width + otherWidth) * ((1 / width) + (1 / otherWidth)),
            LeastBend,
            MostExcused
        );

    /// <summary>Whether rounding explains a point's distance from the plane of a facet of this width.</summary>
    public static bool IsInPlane(double distance, Point3 place, double width) =>
        Math.Abs(distance) <= (4 * Rounding * place.Length) + (LeastBend * width);

    /// <summary>
    /// Whether a facet is a flat face of the body, and not one of many that stand for a curved one. It is if it is far
    /// wider than its neighbours, or twice as wide and joined to them as a tangent would be.
    /// </summary>
    /// <param name="widthRatio">Its width over that of its widest neighbour.</param>
    /// <param name="bend">Its largest bend.</param>
    /// <param name="bendBeyond">The largest bend of any neighbour.</param>
    public static bool IsFlatFace(double widthRatio, double bend, double bendBeyond) =>
        widthRatio > 6 || (widthRatio > 2 && bend < TangentJoin * bendBeyond);
}
