using AbemCluster.Geometry;

namespace AbemCluster.Summation.Multipole;

/// <summary>Points with their unit normals, and the leaf that each belongs to. It may lie a little outside.</summary>
internal sealed record BoxedPoints(Point3[] Positions, Point3[] Normals, BoxIndex[] Leaves)
{
    public BoxedPoints(int count)
        : this(new Point3[count], new Point3[count], new BoxIndex[count]) { }

    public int Count => Positions.Length;
}

/// <summary>
/// At a source, the strengths of a monopole and of a dipole along the normal. At a target, the field and its derivative
/// along the normal.
/// </summary>
internal readonly record struct ValueAndSlope(Complex Value, Complex Slope);
