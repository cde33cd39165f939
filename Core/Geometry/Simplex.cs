using System.Runtime.CompilerServices;

namespace AbemCluster.Geometry;

/// <summary>
/// A point, a segment or a flat triangle. Corners that it lacks repeat the first.
/// </summary>
internal readonly struct Simplex
{
    public readonly Point3 A;
    public readonly Point3 B;
    public readonly Point3 C;
    public readonly Point3 Centroid;

    /// <summary>The largest distance of a corner from the centroid.</summary>
    public readonly double Radius;

    public readonly int Dimension;

    /// <summary>
    /// For an element of a mesh or one of its sides, the place of corner A among all the mesh's corners; else -1.
    /// </summary>
    public int FirstCorner { get; init; } = -1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Simplex(int dimension, Point3 a, Point3 b, Point3 c)
    {
        (Dimension, A, B, C) = (dimension, a, dimension > 0 ? b : a, dimension > 1 ? c : a);
        Centroid = a + (1.0 / (dimension + 1) * (B - a + (C - a)));
        Point3 toA = A - Centroid,
            toB = B - Centroid,
            toC = C - Centroid;
        Radius = Math.Sqrt(double.MaxNative(toA.Dot(toA), double.MaxNative(toB.Dot(toB), toC.Dot(toC))));
    }

    /// <summary>For a triangle, or a segment in the plane z = 0: its normal, as long as its area or length.</summary>
    public Point3 AreaVector => Dimension == 1 ? new(B.Y - A.Y, A.X - B.X, 0) : 0.5 * (B - A).Cross(C - A);

    /// <summary>The area of a triangle, the length of a segment, and 1 for a point.</summary>
    public double Measure =>
        Dimension == 2 ? AreaVector.Length
        : Dimension == 1 ? (B - A).Length
        : 1;

    public double LongestEdge => (this[(LongestSide + 1) % 3] - this[LongestSide]).Length;

    /// <summary>About its least width; infinite for a point.</summary>
    public double Height =>
        Dimension == 2 ? AreaVector.Length / Radius
        : Dimension == 1 ? Radius
        : double.PositiveInfinity;

    public Box Bounds => Box.Around(A, B, C);

    /// <summary>For a triangle: its longest edge over its height on that edge. It is 1.15 at best.</summary>
    public double Thinness => ThinnessOf(A, B, C);

    /// <summary>The corner at which the longest side begins; the first among equals.</summary>
    public int LongestSide
    {
        get
        {
            double ab = (B - A).Dot(B - A),
                bc = (C - B).Dot(C - B),
                ca = (A - C).Dot(A - C);
            return ab >= bc && ab >= ca ? 0
                : bc >= ca ? 1
                : 2;
        }
    }

    public Point3 this[int corner]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            corner == 0 ? A
            : corner == 1 ? B
            : C;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double ThinnessOf(in Point3 a, in Point3 b, in Point3 c)
    {
        Point3 ab = b - a,
            bc = c - b,
            ca = a - c;
        double twiceArea = ab.Cross(ca).Length;
        return twiceArea > 0
            ? double.MaxNative(ab.Dot(ab), double.MaxNative(bc.Dot(bc), ca.Dot(ca))) / twiceArea
            : double.PositiveInfinity;
    }

    public static Simplex Point(Point3 a) => new(0, a, a, a);

    public static Simplex Segment(Point3 a, Point3 b) => new(1, a, b, a);

    public static Simplex Triangle(Point3 a, Point3 b, Point3 c) => new(2, a, b, c);

    /// <summary>The point with the given barycentric coordinates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point3 At(Point3 barycentric) => A + (barycentric.Y * (B - A)) + (barycentric.Z * (C - A));

    /// <summary><see cref="At"/> less an origin nearby, without the rounding of large coordinates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point3 From(Point3 origin, Point3 barycentric) =>
        A - origin + (barycentric.Y * (B - A)) + (barycentric.Z * (C - A));

    /// <summary>n x grad of the affine function that is 1 in one corner and 0 in the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Point3 Curl(int corner) =>
        Dimension == 1
            ? new(0, 0, ((2 * corner) - 1) / (B - A).Length)
            : 0.5 / AreaVector.Length * (this[(corner + 1) % 3] - this[(corner + 2) % 3]);

    /// <summary>The same simplex, with <paramref name="origin"/> taken as the origin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Simplex RelativeTo(Point3 origin) => new(Dimension, A - origin, B - origin, C - origin);

    /// <summary>The part of the view from a point that an element fills, positive from behind.</summary>
    public double Winding(Point3 point) =>
        Dimension == 1
            ? Math.Atan2((A - point).Cross(B - point).Z, (A - point).Dot(B - point)) / (2 * Math.PI)
            : SolidAngle(point) / (4 * Math.PI);

    /// <summary>For a triangle: the solid angle that it covers, positive from behind.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SolidAngle(Point3 point)
    {
        Point3 a = A - point,
            b = B - point,
            c = C - point;
        double ra = a.Length,
            rb = b.Length,
            rc = c.Length;
        return 2
            * Math.Atan2(2 * AreaVector.Dot(a), (ra * rb * rc) + (a.Dot(b) * rc) + (b.Dot(c) * ra) + (c.Dot(a) * rb));
    }

    /// <summary>A bound on the distance between a point of this simplex and one of another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Span(in Simplex other) => (Centroid - other.Centroid).Length + Radius + other.Radius;

    public double DistanceTo(Point3 point) => (Nearest(point) - point).Length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Point3 Nearest(Point3 point)
    {
        if (Dimension < 2)
        {
            return Dimension == 0 ? A : NearestOnSegment(A, B, point);
        }

        Point3 normal = (B - A).Cross(C - A);
        Point3 nearest = point - (normal.Dot(point - A) / normal.Dot(normal) * normal);
        double least = double.PositiveInfinity;
        for (int side = 0; side < 3; side++)
        {
            Point3 from = this[side],
                to = this[side == 2 ? 0 : side + 1];
            if ((to - from).Cross(point - from).Dot(normal) < 0)
            {
                Point3 candidate = NearestOnSegment(from, to, point);
                double squared = (candidate - point).Dot(candidate - point);
                if (squared < least)
                {
                    (nearest, least) = (candidate, squared);
                }
            }
        }

        return nearest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Point3 NearestOnSegment(Point3 from, Point3 to, Point3 point)
    {
        Point3 along = to - from;
        return from + (double.ClampNative(along.Dot(point - from) / along.Dot(along), 0, 1) * along);
    }
}
