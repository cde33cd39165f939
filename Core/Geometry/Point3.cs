using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace AbemCluster.Geometry;

/// <summary>A point or a vector in space.</summary>
/// <param name="X">The first coordinate.</param>
/// <param name="Y">The second coordinate.</param>
/// <param name="Z">The third coordinate.</param>
public readonly record struct Point3(double X, double Y, double Z)
{
    /// <summary>The distance from the origin.</summary>
    [JsonIgnore]
    public double Length => Math.Sqrt(Dot(this));

    internal bool IsFinite => double.IsFinite(X) && double.IsFinite(Y) && double.IsFinite(Z);

    internal double this[int axis]
    {
        [MethodImpl(AggressiveInlining)]
        get =>
            axis == 0 ? X
            : axis == 1 ? Y
            : Z;
    }

    /// <summary>The sum of two vectors.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Point3 operator +(Point3 a, Point3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    /// <summary>The difference of two vectors.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Point3 operator -(Point3 a, Point3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    /// <summary>The opposite vector.</summary>
    public static Point3 operator -(Point3 a) => default(Point3) - a;

    /// <summary>A multiple of a vector.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Point3 operator *(double factor, Point3 a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    /// <summary>The scalar product.</summary>
    [MethodImpl(AggressiveInlining)]
    public double Dot(Point3 other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    /// <summary>The vector product.</summary>
    [MethodImpl(AggressiveInlining)]
    public Point3 Cross(Point3 other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"({X:G6}, {Y:G6}, {Z:G6})");

    internal static Point3 Axis(int axis) => new(axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0);

    internal Point3 Unit() => 1 / Length * this;

    /// <summary>The unit vector along a direction that a user gave, whatever its length.</summary>
    internal Point3 AsDirection()
    {
        double largest = Math.Max(Math.Abs(X), Math.Max(Math.Abs(Y), Math.Abs(Z)));
        return !IsFinite ? throw new InputException($"The direction {this} is not finite.")
            : largest == 0 ? throw new InputException($"The direction {this} is zero, so it points nowhere.")
            : new Point3(X / largest, Y / largest, Z / largest).Unit();
    }
}
