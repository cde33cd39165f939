using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;

namespace AbemCluster.Operators;

/// <summary>A list of vectors, stored by coordinate and padded to whole packets.</summary>
internal sealed class VectorColumns(int count)
{
    private readonly double[] x = new double[Lanes.RoundUp(count)], y = new double[Lanes.RoundUp(count)], z = new double[Lanes.RoundUp(count)];

    public int Capacity => x.Length;

    public static VectorColumns Of(ReadOnlySpan<Point3> vectors)
    {
        var columns = new VectorColumns(vectors.Length);
        for (int i = 0; i < vectors.Length; i++)
        {
            columns.Set(i, vectors[i]);
        }

        return columns;
    }

    public void Set(int index, Point3 value) => (x[index], y[index], z[index]) = value;

    /// <summary>The scalar products of <paramref name="other"/> with the vectors from <paramref name="start"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Dot(Point3 other, int start, Span<double> products)
    {
        for (int i = 0; i < products.Length; i += Vector<double>.Count)
        {
            var sum = other.X * new Vector<double>(x, start + i);
            sum = Vector.MultiplyAddEstimate(new(other.Y), new Vector<double>(y, start + i), sum);
            Vector.MultiplyAddEstimate(new(other.Z), new Vector<double>(z, start + i), sum).CopyTo(products[i..]);
        }
    }
}
