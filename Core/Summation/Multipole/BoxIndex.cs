using System.Runtime.CompilerServices;
using AbemCluster.Geometry;

namespace AbemCluster.Summation.Multipole;

/// <summary>A box's place among the boxes of its level.</summary>
internal readonly record struct BoxIndex(int X, int Y, int Z)
{
    public BoxIndex Parent => Ancestor(1);

    public BoxIndex Ancestor(int levels) => new(X >> levels, Y >> levels, Z >> levels);

    /// <summary>Which of its parent's eight children it is.</summary>
    public int Octant => (X & 1) + (2 * (Y & 1)) + (4 * (Z & 1));

    /// <summary>The interleaved bits of the coordinates. In its order, the boxes of any subtree are one run.</summary>
    public long MortonKey => Spread(X) | (Spread(Y) << 1) | (Spread(Z) << 2);

    public static BoxIndex operator -(BoxIndex a, BoxIndex b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public Point3 ToPoint() => new(X, Y, Z);

    /// <summary>The largest difference in any coordinate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int StepsTo(BoxIndex other) =>
        Math.Max(Math.Abs(X - other.X), Math.Max(Math.Abs(Y - other.Y), Math.Abs(Z - other.Z)));

    /// <summary>Puts two zeros between each two bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Spread(long bits)
    {
        bits = (bits | (bits << 32)) & 0x001F00000000FFFF;
        bits = (bits | (bits << 16)) & 0x001F0000FF0000FF;
        bits = (bits | (bits << 8)) & 0x100F00F00F00F00F;
        bits = (bits | (bits << 4)) & 0x10C30C30C30C30C3;
        return (bits | (bits << 2)) & 0x1249249249249249;
    }
}
