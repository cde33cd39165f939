using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Kernels;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// Between the points of a leaf and its pattern. A source at y, taken from the centre, radiates
/// (q - ik d n.s) exp(-ik s.y) in the direction s. A target gets the sum of the pattern times exp(ik s.x), and its
/// derivative. Opposite directions share their sine and cosine. An instance serves one thread.
/// </summary>
internal sealed unsafe class LeafPatterns<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A point's values in the scratch space: k x / pi, k n, and the parts of q and d.</summary>
    private const int Position = 0,
        Normal = 3,
        Monopole = 6,
        Dipole = 8,
        Fields = 10;

    private readonly SortedPoints sorted;
    private readonly BoxGrid boxes;
    private readonly SphereGrid grid;
    private readonly double wavenumber;

    /// <summary>For each register of the upper rings: x, y and z.</summary>
    private readonly AlignedBuffer<T> directions;

    /// <summary>For each such register: the complex factors of the cosine and of the sine.</summary>
    private readonly AlignedBuffer<T> factors;
    private readonly AlignedBuffer<T> points,
        row;

    public LeafPatterns(SortedPoints sorted, BoxGrid boxes, SphereGrid grid, double wavenumber)
    {
        (this.sorted, this.boxes, this.grid, this.wavenumber) = (sorted, boxes, grid, wavenumber);
        (directions, factors) = (new((int)(3 * grid.Count / 2)), new((int)(2 * grid.Count)));
        (points, row) = (new(Fields * sorted.MostInALeaf), new(grid.RowLength));
        var ways = new Point3[grid.Azimuths];
        for (int ring = 0, n = TLanes.Count; ring < grid.Rings / 2; ring++)
        {
            grid.Directions(ring, ways);
            for (int step = 0; step < ways.Length; step++)
            {
                int place = (ring * ways.Length) + step;
                PacketLayout.Put(ways[step], directions.Start + (3 * (place & -n)) + (place % n), n);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Radiate(int leaf, ValueAndSlope<T>[] strengths, in Pattern<T> outgoing)
    {
        var own = Load(leaf);
        T* point = points.Start;
        foreach (int number in own)
        {
            *(Scalar<T>*)(point + Monopole) = strengths[number].Value;
            *(Scalar<T>*)(point + Dipole) = strengths[number].Slope;
            point += Fields;
        }

        T* way = directions.Start;
        for (int ring = 0, count = grid.Azimuths; ring < grid.Rings / 2; ring++)
        {
            T* upper = outgoing.Row(ring);
            for (int step = 0; step < count; step += TLanes.Count, way += 3 * TLanes.Count)
            {
                Radiate(way, points.Start, point, upper + step, row.Start + step, count);
            }

            Patterns<T>.CopyTurned(row.Start, outgoing.Row(grid.Mirrored(ring)), grid.RowLength);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Receive(int leaf, in Pattern<T> incoming, ValueAndSlope<T>[] fields)
    {
        T* factor = factors.Start;
        for (int ring = 0, count = grid.Azimuths, n = TLanes.Count; ring < grid.Rings / 2; ring++)
        {
            T* upper = incoming.Row(ring),
                lower = row.Start;
            Patterns<T>.CopyTurned(incoming.Row(grid.Mirrored(ring)), lower, grid.RowLength);
            for (int step = 0; step < count; step += n, factor += 4 * n)
            {
                TLanes alongRe = TLanes.Load(upper + step),
                    alongIm = TLanes.Load(upper + count + step),
                    againstRe = TLanes.Load(lower + step),
                    againstIm = TLanes.Load(lower + count + step);
                TLanes.Store(alongRe + againstRe, factor);
                TLanes.Store(alongIm + againstIm, factor + n);
                TLanes.Store(againstIm - alongIm, factor + (2 * n));
                TLanes.Store(alongRe - againstRe, factor + (3 * n));
            }
        }

        T* point = points.Start;
        foreach (int number in Load(leaf))
        {
            fields[number] = Receive(point, directions.Start, factors.Start, factor);
            point += Fields;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Dot(T* way, T* vector) =>
        TLanes.MultiplyAdd(
            TLanes.Load(way),
            TLanes.Broadcast(vector[0]),
            TLanes.MultiplyAdd(
                TLanes.Load(way + TLanes.Count),
                TLanes.Broadcast(vector[1]),
                TLanes.Load(way + (2 * TLanes.Count)) * TLanes.Broadcast(vector[2])
            )
        );

    /// <summary>
    /// With m = k n.s, the pattern at +s and -s is E -+ iO, where E = q cos - d m sin, O = q sin + d m cos.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Radiate(T* way, T* point, T* end, T* along, T* against, nint imaginary)
    {
        TLanes evenRe = default,
            evenIm = default,
            oddRe = default,
            oddIm = default;
        for (; point < end; point += Fields)
        {
            Phase<TLanes, T>.Rotate(
                TLanes.Constant(1),
                TLanes.Constant(1),
                Dot(way, point + Position),
                out var cosine,
                out var sine
            );
            TLanes tilt = Dot(way, point + Normal),
                tiltedCosine = tilt * cosine,
                tiltedSine = default(TLanes) - (tilt * sine),
                q = TLanes.Broadcast(point[Monopole]),
                d = TLanes.Broadcast(point[Dipole]);
            evenRe = TLanes.MultiplyAdd(q, cosine, TLanes.MultiplyAdd(d, tiltedSine, evenRe));
            oddRe = TLanes.MultiplyAdd(q, sine, TLanes.MultiplyAdd(d, tiltedCosine, oddRe));
            q = TLanes.Broadcast(point[Monopole + 1]);
            d = TLanes.Broadcast(point[Dipole + 1]);
            evenIm = TLanes.MultiplyAdd(q, cosine, TLanes.MultiplyAdd(d, tiltedSine, evenIm));
            oddIm = TLanes.MultiplyAdd(q, sine, TLanes.MultiplyAdd(d, tiltedCosine, oddIm));
        }

        TLanes.Store(evenRe + oddIm, along);
        TLanes.Store(evenIm - oddRe, along + imaginary);
        TLanes.Store(evenRe - oddIm, against);
        TLanes.Store(evenIm + oddRe, against + imaginary);
    }

    /// <summary>With the factors E and O, the value is E cos + O sin, and the slope m (O cos - E sin).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static ValueAndSlope<T> Receive(T* point, T* way, T* factor, T* end)
    {
        TLanes valueRe = default,
            valueIm = default,
            slopeRe = default,
            slopeIm = default;
        for (int n = TLanes.Count; factor < end; factor += 4 * n, way += 3 * n)
        {
            Phase<TLanes, T>.Rotate(
                TLanes.Constant(1),
                TLanes.Constant(1),
                Dot(way, point + Position),
                out var cosine,
                out var sine
            );
            TLanes tilt = Dot(way, point + Normal),
                tiltedCosine = tilt * cosine,
                tiltedSine = default(TLanes) - (tilt * sine),
                even = TLanes.Load(factor),
                odd = TLanes.Load(factor + (2 * n));
            valueRe = TLanes.MultiplyAdd(even, cosine, TLanes.MultiplyAdd(odd, sine, valueRe));
            slopeRe = TLanes.MultiplyAdd(even, tiltedSine, TLanes.MultiplyAdd(odd, tiltedCosine, slopeRe));
            even = TLanes.Load(factor + n);
            odd = TLanes.Load(factor + (3 * n));
            valueIm = TLanes.MultiplyAdd(even, cosine, TLanes.MultiplyAdd(odd, sine, valueIm));
            slopeIm = TLanes.MultiplyAdd(even, tiltedSine, TLanes.MultiplyAdd(odd, tiltedCosine, slopeIm));
        }

        return new(
            new Scalar<T>(TLanes.Sum(valueRe), TLanes.Sum(valueIm)),
            new Scalar<T>(TLanes.Sum(slopeRe), TLanes.Sum(slopeIm))
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<int> Load(int leaf)
    {
        var own = sorted.In(leaf);
        var (positions, normals, _) = sorted.Points;
        Point3 centre = boxes.Centre(sorted.Leaves.Boxes[leaf]);
        T* point = points.Start;
        foreach (int number in own)
        {
            PacketLayout.Put(wavenumber / Math.PI * (positions[number] - centre), point + Position, 1);
            PacketLayout.Put(wavenumber * normals[number], point + Normal, 1);
            point += Fields;
        }

        return own;
    }
}
