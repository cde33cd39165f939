using System.Runtime.CompilerServices;
using AbemCluster.Geometry;

namespace AbemCluster.Integration;

/// <summary>A part of a face of a simplex.</summary>
internal readonly struct Cell
{
    /// <summary>The flat simplex of its corners in space.</summary>
    public readonly Simplex Simplex;

    /// <summary>Its corners, in the barycentric coordinates of the whole simplex.</summary>
    public readonly Point3 A,
        B,
        C;

    /// <summary>Its share of the face.</summary>
    public readonly double Share;

    private Cell(in Simplex simplex, Point3 a, Point3 b, Point3 c, double share) =>
        (Simplex, A, B, C, Share) = (simplex, a, b, c, share);

    public Point3 this[int corner]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            corner == 0 ? A
            : corner == 1 ? B
            : C;
    }

    public static Cell Whole(in Simplex simplex) => new(simplex, Point3.Axis(0), Point3.Axis(1), Point3.Axis(2), 1);

    /// <summary>The face whose corners are the set bits of <paramref name="corners"/>.</summary>
    public static Cell Face(in Simplex whole, int corners)
    {
        int a = int.TrailingZeroCount(corners),
            c = int.Log2(corners),
            dimension = int.PopCount(corners) - 1;
        int b = dimension == 2 ? 1 : c;
        return new(
            new Simplex(dimension, whole[a], whole[b], whole[c]),
            Point3.Axis(a),
            Point3.Axis(b),
            Point3.Axis(c),
            1
        );
    }

    /// <summary>From its own barycentric coordinates to those of the whole simplex.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point3 At(Point3 barycentric) => (barycentric.X * A) + (barycentric.Y * B) + (barycentric.Z * C);

    /// <summary>Half 0 or 1, after a cut through the longest edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Cell Half(int half)
    {
        int from = Simplex.LongestSide;
        int to = (from + 1) % 3;
        int apex = (from + 2) % 3;
        int kept = half == 0 ? from : to;
        var inSpace = new Simplex(Simplex.Dimension, Simplex[kept], 0.5 * (Simplex[from] + Simplex[to]), Simplex[apex]);
        return new(inSpace, this[kept], 0.5 * (this[from] + this[to]), this[apex], Share / 2);
    }

    /// <summary>The same for a part of <paramref name="whole"/>, with the new corner where the map puts it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cell Half(int half, ElementMap map, in Simplex whole) =>
        map.IsFlat ? Half(half) : Half(half).WithSecondCorner(map, whole);

    private Cell WithSecondCorner(ElementMap map, in Simplex whole) =>
        new(new(Simplex.Dimension, Simplex.A, map.At(whole, B).Position, Simplex.C), A, B, C, Share);

    /// <summary>
    /// This part of an element, halved until each piece has at most the radius that is wanted at its centroid.
    /// </summary>
    public IEnumerable<Cell> CutTo(Mesh mesh, int element, Func<Point3, double> radius) =>
        Simplex.Radius <= radius(Simplex.Centroid)
            ? [this]
            : Half(0, mesh.Map, mesh.Elements[element])
                .CutTo(mesh, element, radius)
                .Concat(Half(1, mesh.Map, mesh.Elements[element]).CutTo(mesh, element, radius));
}
