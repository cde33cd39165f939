using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;

namespace AbemCluster.Integration.General;

/// <summary>The element map in vectors: one element's <see cref="LocalPolynomials"/> in each lane.</summary>
internal sealed unsafe class LaneElements<TLanes, T>(ElementMap map, double tolerance)
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The places for the coefficients of one power of v.</summary>
    private const int RowLength = ElementPolynomial.HighestDegree + 1;

    /// <summary>Three registers for the coefficient of u^i v^j, at j * <see cref="RowLength"/> + i.</summary>
    private readonly AlignedBuffer<T> coefficients = new(3 * RowLength * RowLength * TLanes.Count);

    /// <summary>One over the flat element's Jacobian.</summary>
    private readonly AlignedBuffer<T> scales = new(TLanes.Count);

    private int dimension,
        degree;

    /// <summary>Puts one element in all lanes. Positions will be relative to the origin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetAll(in Simplex element, Point3 origin)
    {
        Clear();
        Set(0, element, origin);
        scales.Span.Fill(scales.Span[0]);
        for (int j = 0; j <= LastRow; j++)
        {
            for (T* part = Row(j), end = part + (3 * (degree - j + 1) * TLanes.Count); part < end; part += TLanes.Count)
            {
                TLanes.Store(TLanes.Broadcast(*part), part);
            }
        }
    }

    /// <summary>Call it before the lanes are set one by one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Clear()
    {
        for (int j = 0; j <= LastRow; j++)
        {
            new Span<T>(Row(j), 3 * (degree - j + 1) * TLanes.Count).Clear();
        }

        degree = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(int lane, in Simplex element, Point3 origin)
    {
        dimension = element.Dimension;
        scales.Start[lane] = T.CreateTruncating(1 / (Math.Max(1, dimension) * element.Measure));
        if (map.Keeps(element))
        {
            Set(lane, Math.Min(1, dimension), [default, element.B - element.A, element.C - element.A]);
        }
        else
        {
            var polynomial = map.Polynomials.Of(element, tolerance);
            Set(lane, polynomial.Degree, polynomial.Coefficients);
        }

        PacketLayout.Put(element.A - origin, coefficients.Start + lane, TLanes.Count);
    }

    /// <summary>Sets the geometry of one of the <see cref="LanePoints{TLanes, T}"/> from its node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Map(T* point)
    {
        LaneVector<TLanes, T> position = default,
            alongU = default,
            alongV = default;
        TLanes u = LanePoints<TLanes, T>.Get(point, PointField.U),
            v = LanePoints<TLanes, T>.Get(point, PointField.V);
        for (int j = LastRow; j >= 0; j--)
        {
            T* first = Row(j),
                next = first + (3 * (degree - j) * TLanes.Count);
            LaneVector<TLanes, T> row = Load(next),
                slope = default;
            while (next > first)
            {
                next -= 3 * TLanes.Count;
                slope = row.Plus(u, slope);
                row = Load(next).Plus(u, row);
            }

            alongV = position.Plus(v, alongV);
            alongU = slope.Plus(v, alongU);
            position = row.Plus(v, position);
        }

        Store(position, point, PointField.Position);
        TLanes scale = TLanes.Load(scales.Start),
            zero = default;
        LaneVector<TLanes, T> normal;
        if (dimension == 2)
        {
            alongV = scale * alongV;
            normal = alongU.Cross(alongV);
            Store(alongV, point, PointField.Curls);
            Store((zero - scale) * alongU, point, PointField.Curls + 3);
        }
        else
        {
            normal = new(scale * alongU.Y, zero - (scale * alongU.X), zero);
            Store(new(zero, zero, scale), point, PointField.Curls);
        }

        Store(normal, point, PointField.Normal);

        // A segment may be the edge of a triangle, and then leaves the plane.
        var jacobian = dimension switch
        {
            2 => TLanes.Sqrt(normal.Dot(normal)),
            1 => scale * TLanes.Sqrt(alongU.Dot(alongU)),
            _ => TLanes.Constant(1),
        };
        LanePoints<TLanes, T>.Set(point, PointField.Jacobian, jacobian);
    }

    private int LastRow => dimension == 2 ? degree : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static LaneVector<TLanes, T> Load(T* x) => LaneVector<TLanes, T>.Load(x, TLanes.Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(in LaneVector<TLanes, T> vector, T* point, int field) =>
        vector.Store(point + (field * TLanes.Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T* Row(int j) => coefficients.Start + (3 * j * RowLength * TLanes.Count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Set(int lane, int ownDegree, ReadOnlySpan<Point3> own)
    {
        degree = Math.Max(degree, ownDegree);
        for (int j = 0, next = 0; j <= (dimension == 2 ? ownDegree : 0); j++)
        {
            T* target = Row(j) + lane;
            for (int i = j; i <= ownDegree; i++, target += 3 * TLanes.Count)
            {
                PacketLayout.Put(own[next++], target, TLanes.Count);
            }
        }
    }
}
