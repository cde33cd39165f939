using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// Between the patterns of children and of their parents. On the way up, a pattern is interpolated along its rings and
/// then across them, and moved to the parent's centre by exp(-ik s.(child - parent)). The way down is the adjoint. The
/// stencils are local, so each band of rings is a task of its own.
/// </summary>
internal sealed unsafe class LevelTransfer<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly PolarStencils stencils;
    private readonly SphereGrid child,
        parent;
    private readonly RingInterpolation<TLanes, T> refine,
        coarsen;

    /// <summary>Each of the parent's rings, from the child's.</summary>
    private readonly Stencil[] ofParent;

    /// <summary>The transpose. It begins with the child's rings past the pole.</summary>
    private readonly Stencil[] ofChild;

    /// <summary>On each upper ring, the factor that moves each octant's centre to the parent's.</summary>
    private readonly T* shifts;
    private readonly int ringsPastPole;

    /// <param name="stencils">The directions of both levels.</param>
    /// <param name="pairs">The parents' pairs of rings that this patch computes, and the children's.</param>
    /// <param name="phase">k times the side of a child.</param>
    /// <param name="arena">Holds the tables.</param>
    public LevelTransfer(PolarStencils stencils, (Range Parents, Range Children) pairs, Complex phase, Arena arena)
    {
        (this.stencils, child, parent, ringsPastPole) = (stencils, stencils.Child, stencils.Parent, stencils.Width / 2);
        var entries = AlongRings(stencils.Width, phase.Magnitude).ToList();
        refine = new(child.Azimuths, parent.Azimuths, entries);
        coarsen = new(parent.Azimuths, child.Azimuths, entries.Select(entry => (entry.From, entry.To, entry.Weight)));
        ofParent = [.. Enumerable.Range(0, parent.Rings).Select(ring => AcrossRings(ring, phase.Magnitude))];
        ofChild = [.. Enumerable.Range(-ringsPastPole, child.Rings + stencils.Width).Select(Transposed)];
        (ParentBands, ChildBands) = (
            PolarStencils.Bands(parent, pairs.Parents),
            PolarStencils.Bands(child, pairs.Children)
        );
        shifts = Shifts(Indexing.Hull(pairs.Parents, stencils.PairsAbove(pairs.Children)), phase, arena);
        IEnumerable<int> rows =
        [
            0,
            .. ParentBands.Select(stencils.Under).Select(run => run.End - run.First),
            .. ChildBands.Select(stencils.Extended).Select(run => stencils.Above(run).Length + run.End - run.First),
        ];
        ScratchLength = (rows.Max() + 1) * parent.RowLength;
    }

    public Range[] ParentBands { get; }

    public Range[] ChildBands { get; }

    /// <summary>The values that a thread needs for either way.</summary>
    public int ScratchLength { get; }

    /// <summary>Adds a child's part to some of its parent's rings, or sets them to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Up(in Pattern<T> from, in Pattern<T> to, int octant, Range band, bool adds, T* scratch)
    {
        var (first, end) = stencils.Under(band);
        var (low, high, length) = (Math.Max(first, 0), Math.Min(end, child.Rings), parent.RowLength);
        T* rows = scratch + ((1 - first) * length);
        for (int ring = low; ring < high; ring += 2)
        {
            int next = Math.Min(ring + 1, high - 1);
            from.Prefetch(ring + 2, Math.Min(ring + 4, high));
            refine.Apply(from.Row(ring), from.Row(next), rows + (ring * length), rows + (next * length), adds: false);
        }

        for (int ring = first; ring < end; ring++)
        {
            if (ring < low || ring >= high)
            {
                Patterns<T>.CopyTurned(rows + (child.Folded(ring) * length), rows + (ring * length), length);
            }
        }

        for (int ring = band.Start.Value; ring < band.End.Value; ring++)
        {
            var (start, weights) = ofParent[ring];
            to.Prefetch(ring + 1, Math.Min(ring + 2, band.End.Value));
            RowArithmetic<TLanes, T>.Combine(weights, rows + (start * length), scratch, parent.Azimuths);
            RowArithmetic<TLanes, T>.Multiply(scratch, Shift(ring, octant), to.Row(ring), parent.Azimuths, adds);
        }
    }

    /// <summary>Adds a parent's part to some of its child's rings.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Down(in Pattern<T> from, in Pattern<T> to, int octant, Range band, T* scratch)
    {
        var (low, high) = stencils.Extended(band);
        var ((first, count), length) = (stencils.Above((low, high)).GetOffsetAndLength(parent.Rings), parent.RowLength);
        T* moved = scratch - (first * length),
            rows = scratch + ((count - low) * length);
        for (int ring = first; ring < first + count; ring++)
        {
            from.Prefetch(ring + 1, Math.Min(ring + 2, first + count));

            // The opposite octant has the inverse factor.
            RowArithmetic<TLanes, T>.Multiply(
                from.Row(ring),
                Shift(ring, 7 - octant),
                moved + (ring * length),
                parent.Azimuths,
                adds: false
            );
        }

        for (int ring = low; ring < high; ring++)
        {
            var (start, weights) = ofChild[ring + ringsPastPole];
            to.Prefetch(Math.Max(ring, band.Start.Value), Math.Min(ring + 1, band.End.Value));
            RowArithmetic<TLanes, T>.Combine(
                weights,
                moved + (start * length),
                rows + (ring * length),
                parent.Azimuths
            );
        }

        for (int ring = low; ring < high; ring++)
        {
            if (
                child.Folded(ring) is var folded
                && folded != ring
                && folded >= band.Start.Value
                && folded < band.End.Value
            )
            {
                Patterns<T>.AddTurned(rows + (ring * length), rows + (folded * length), length);
            }
        }

        for (int ring = band.Start.Value; ring < band.End.Value; ring += 2)
        {
            int next = Math.Min(ring + 1, band.End.Value - 1);
            coarsen.Apply(rows + (ring * length), rows + (next * length), to.Row(ring), to.Row(next), adds: true);
        }
    }

    private IEnumerable<(int To, int From, double Weight)> AlongRings(int width, double phase)
    {
        for (int step = 0; step < parent.Azimuths; step++)
        {
            var (first, fraction) = child.StepsAround((double)step / parent.Azimuths, width);
            double[] weights = TrigonometricStencil.Weights(
                [.. Enumerable.Range(1 - (width / 2), width).Select(n => (n - fraction) * Math.Tau / child.Azimuths)],
                phase
            );
            for (int node = 0; node < width; node++)
            {
                yield return (step, (first + node) % child.Azimuths, weights[node]);
            }
        }
    }

    private Stencil AcrossRings(int ring, double phase)
    {
        var (first, width) = (stencils.Under(ring..(ring + 1)).First, stencils.Width);
        double[] offsets = [.. Enumerable.Range(first, width).Select(node => child.Angle(node) - parent.Angle(ring))];
        return new(first, Array.ConvertAll(TrigonometricStencil.Weights(offsets, phase), T.CreateTruncating));
    }

    private Stencil Transposed(int ring)
    {
        Range users = stencils.Above((ring, ring + 1));
        return new(
            users.Start.Value,
            Array.ConvertAll(ofParent[users], stencil => stencil.Weights[ring - stencil.First])
        );
    }

    /// <summary>A lower ring has the factors of its mirror image, for the octants that are mirrored too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T* Shift(int ring, int octant) =>
        shifts
        + (
            (ring < parent.Pairs ? (8L * ring) + octant : (8L * parent.Mirrored(ring)) + (octant ^ 4))
            * parent.RowLength
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T* Shifts(Range pairs, Complex phase, Arena arena)
    {
        T* factors = arena.Take<T>(8L * pairs.Length * parent.RowLength) - (8L * pairs.Start.Value * parent.RowLength);
        var directions = new Point3[parent.Azimuths];
        var (rate, gain) = (TLanes.Constant(-phase.Real / Math.PI), TLanes.Constant(phase.Imaginary));
        foreach (int ring in pairs.Indices())
        {
            parent.Directions(ring, directions);
            for (int octant = 0; octant < 8; octant++)
            {
                Point3 offset = new((octant & 1) - 0.5, ((octant >> 1) & 1) - 0.5, (octant >> 2) - 0.5);
                T* row = factors + (((8L * ring) + octant) * parent.RowLength);
                for (int step = 0; step < directions.Length; step++)
                {
                    row[step] = T.CreateTruncating(directions[step].Dot(offset));
                }

                for (T* end = row + directions.Length; row < end; row += TLanes.Count)
                {
                    Phase<TLanes, T>.Rotate(
                        TLanes.Exp(gain * TLanes.Load(row)),
                        rate,
                        TLanes.Load(row),
                        out var re,
                        out var im
                    );
                    TLanes.Store(re, row);
                    TLanes.Store(im, row + directions.Length);
                }
            }
        }

        return factors;
    }

    /// <summary>The weights of consecutive rings.</summary>
    private readonly record struct Stencil(int First, T[] Weights);
}
