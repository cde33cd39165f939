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
/// derivative. Opposite directions share their sine and cosine. With loss they differ in size, and each takes a pass of
/// its own. An instance serves one thread.
/// </summary>
internal sealed unsafe class LeafPatterns<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// A point's values in the scratch space: x Re k / pi, n Re k, and the parts of q and of d k / Re k.
    /// </summary>
    private const int Position = 0,
        Normal = 3,
        Monopole = 6,
        Dipole = 8,
        Fields = 10;

    private readonly SortedPoints sorted;
    private readonly BoxGrid boxes;
    private readonly SphereGrid grid;
    private readonly double wavenumber;

    /// <summary>k / Re k, and Im k for lengths in half waves.</summary>
    private readonly Scalar<T> turn;
    private readonly double loss;

    /// <summary>For each register of the upper rings: x, y and z.</summary>
    private readonly AlignedBuffer<T> directions;

    /// <summary>For each such register: the complex factors of the cosine and of the sine.</summary>
    private readonly AlignedBuffer<T> factors;
    private readonly AlignedBuffer<T> points,
        row;

    public LeafPatterns(SortedPoints sorted, BoxGrid boxes, SphereGrid grid, Complex wavenumber)
    {
        (this.sorted, this.boxes, this.grid, this.wavenumber) = (sorted, boxes, grid, wavenumber.Real);
        (turn, loss) = ((Scalar<T>)(wavenumber / wavenumber.Real), Math.PI * wavenumber.Imaginary / wavenumber.Real);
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
            *(Scalar<T>*)(point + Dipole) = Turned(strengths[number].Slope);
            point += Fields;
        }

        T* way = directions.Start;
        for (int ring = 0, count = grid.Azimuths; ring < grid.Rings / 2; ring++)
        {
            T* upper = outgoing.Row(ring);
            for (int step = 0; step < count; step += TLanes.Count, way += 3 * TLanes.Count)
            {
                if (loss == 0)
                {
                    Radiate<Lossless>(way, points.Start, point, upper + step, row.Start + step, count, 0);
                    continue;
                }

                // Each pass puts the side that it gets wrong into the factors, which are idle.
                Radiate<Lossy>(way, points.Start, point, upper + step, factors.Start, count, -loss);
                Radiate<Lossy>(way, points.Start, point, factors.Start, row.Start + step, count, loss);
            }

            Patterns<T>.CopyTurned(row.Start, outgoing.Row(grid.Mirrored(ring)), grid.RowLength);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Receive(int leaf, in Pattern<T> incoming, ValueAndSlope<T>[] fields)
    {
        var own = Load(leaf);
        T* end = SetFactors(incoming, along: true, against: loss == 0);
        for (int place = 0; place < own.Length; place++)
        {
            T* point = points.Start + (place * Fields);
            fields[own[place]] =
                loss == 0
                    ? Receive<Lossless>(point, directions.Start, factors.Start, end, 0)
                    : Receive<Lossy>(point, directions.Start, factors.Start, end, loss);
        }

        if (loss != 0)
        {
            AddOpposite(own, incoming, fields);
        }
    }

    private void AddOpposite(ReadOnlySpan<int> own, in Pattern<T> incoming, ValueAndSlope<T>[] fields)
    {
        T* end = SetFactors(incoming, along: false, against: true);
        for (int place = 0; place < own.Length; place++)
        {
            var (first, second) = (
                fields[own[place]],
                Receive<Lossy>(points.Start + (place * Fields), directions.Start, factors.Start, end, -loss)
            );
            fields[own[place]] = new(
                (Scalar<T>)((Complex)first.Value + second.Value),
                Turned((Scalar<T>)((Complex)first.Slope + second.Slope))
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Scalar<T> Turned(Scalar<T> slope) => loss == 0 ? slope : (Scalar<T>)((Complex)turn * slope);

    /// <summary>From the pattern in the upper directions, in their opposites, or in both. Returns their end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T* SetFactors(in Pattern<T> incoming, bool along, bool against)
    {
        T* factor = factors.Start;
        for (int ring = 0, count = grid.Azimuths, n = TLanes.Count; ring < grid.Rings / 2; ring++)
        {
            T* upper = incoming.Row(ring),
                lower = row.Start;
            Patterns<T>.CopyTurned(incoming.Row(grid.Mirrored(ring)), lower, grid.RowLength);
            for (int step = 0; step < count; step += n, factor += 4 * n)
            {
                TLanes alongRe = along ? TLanes.Load(upper + step) : default,
                    alongIm = along ? TLanes.Load(upper + count + step) : default,
                    againstRe = against ? TLanes.Load(lower + step) : default,
                    againstIm = against ? TLanes.Load(lower + count + step) : default;
                TLanes.Store(alongRe + againstRe, factor);
                TLanes.Store(alongIm + againstIm, factor + n);
                TLanes.Store(againstIm - alongIm, factor + (2 * n));
                TLanes.Store(alongRe - againstRe, factor + (3 * n));
            }
        }

        return factor;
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
    private static void Radiate<TLoss>(T* way, T* point, T* end, T* along, T* against, nint imaginary, double loss)
        where TLoss : struct, ILoss
    {
        TLanes evenRe = default,
            evenIm = default,
            oddRe = default,
            oddIm = default;
        for (; point < end; point += Fields)
        {
            var length = Dot(way, point + Position);
            Phase<TLanes, T>.Rotate(
                TLoss.Damp<TLanes, T>(TLanes.Constant(1), TLanes.Constant(loss), length),
                TLanes.Constant(1),
                length,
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
    private static ValueAndSlope<T> Receive<TLoss>(T* point, T* way, T* factor, T* end, double loss)
        where TLoss : struct, ILoss
    {
        TLanes valueRe = default,
            valueIm = default,
            slopeRe = default,
            slopeIm = default;
        for (int n = TLanes.Count; factor < end; factor += 4 * n, way += 3 * n)
        {
            var length = Dot(way, point + Position);
            Phase<TLanes, T>.Rotate(
                TLoss.Damp<TLanes, T>(TLanes.Constant(1), TLanes.Constant(loss), length),
                TLanes.Constant(1),
                length,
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
