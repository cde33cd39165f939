using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;

namespace AbemCluster.Summation.Multipole;

/// <summary>The cubes that are the leaves of an octree. Each level above them has twice the side.</summary>
/// <param name="Origin">The lowest corner of the first box.</param>
/// <param name="Side">The side of a leaf.</param>
/// <param name="Gap">Boxes are adjacent unless at least so many boxes lie between them.</param>
internal sealed record BoxGrid(Point3 Origin, double Side, int Gap)
{
    /// <summary>A <see cref="BoxIndex.MortonKey"/> has 21 bits for each coordinate.</summary>
    public const int MostLeavesAcross = 1 << 20;

    /// <summary>
    /// A third of the spare room lies below the bounds. So a flat body lies in no face of any level's boxes, where
    /// the translation series converges most slowly.
    /// </summary>
    public static BoxGrid Around(Box bounds, double side, int gap)
    {
        double root = side * BitOperations.RoundUpToPowerOf2((ulong)(bounds.Size[bounds.LongestAxis] / side) + 1);
        return new(bounds.Low - (1.0 / 3 * (new Point3(root, root, root) - bounds.Size)), side, gap);
    }

    /// <summary>Points below the origin, which only rounding can give, count as in the first boxes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BoxIndex LeafOf(Point3 point)
    {
        Point3 place = 1 / Side * (point - Origin);
        return new((int)place.X, (int)place.Y, (int)place.Z);
    }

    public double SideOn(int level) => Math.ScaleB(Side, level);

    public Point3 Centre(BoxIndex box, int level = 0) =>
        Origin + (SideOn(level) * (box.ToPoint() + new Point3(0.5, 0.5, 0.5)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool AreAdjacent(BoxIndex a, BoxIndex b) => a.StepsTo(b) <= Gap;
}
