using System.Numerics;
using AbemCluster.Geometry;
using AbemCluster.Hardware;

namespace AbemCluster.Summation.Multipole;

/// <summary>Points with their unit normals, and the leaf that each belongs to. It may lie a little outside.</summary>
internal sealed record BoxedPoints(Point3[] Positions, Point3[] Normals, BoxIndex[] Leaves)
{
    public BoxedPoints(int count)
        : this(new Point3[count], new Point3[count], new BoxIndex[count]) { }

    public int Count => Positions.Length;

    public BoxedPoints Within(Range run) => run.Length == Count ? this : new(Positions[run], Normals[run], Leaves[run]);
}

/// <summary>
/// At a source, the strengths of a monopole and of a dipole along the normal. At a target, the field and its derivative
/// along the normal.
/// </summary>
internal readonly record struct ValueAndSlope(Complex Value, Complex Slope);

/// <summary>The same in the precision of a sum.</summary>
internal readonly record struct ValueAndSlope<T>(Scalar<T> Value, Scalar<T> Slope)
    where T : unmanaged, IFloatingPointIeee754<T>;
