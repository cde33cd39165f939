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
    /// <summary>The rows of so many rings stay in the second-level cache.</summary>
    private const int BandRings = 48;

    private readonly SphereGrid child,
        parent;
    private readonly RingInterpolation<TLanes, T> refine,
        coarsen;

    /// <summary>Each of the parent's rings, from the child's.</summary>
    private readonly Stencil[] ofParent;

    /// <summary>The transpose. It begins with the child's rings past the pole.</summary>
    private readonly Stencil[] ofChild;

    /// <summary>The factor that moves each octant's centre to the parent's.</summary>
    private readonly Patterns<T> shifts;
    private readonly int ringsPastPole;

    /// <param name="child">The children's directions.</param>
    /// <param name="parent">The parents' directions.</param>
    /// <param name="width">The width of the stencils.</param>
    /// <param name="phase">k times the side of a child.</param>
    /// <param name="arena">Holds the tables.</param>
    public LevelTransfer(SphereGrid child, SphereGrid parent, int width, double phase, Arena arena)
    {
        (this.child, this.parent, ringsPastPole) = (child, parent, width / 2);
        var entries = AlongRings(width, phase).ToList();
        refine = new(child.Azimuths, parent.Azimuths, entries);
        coarsen = new(parent.Azimuths, child.Azimuths, entries.Select(entry => (entry.From, entry.To, entry.Weight)));
        ofParent = [.. Enumerable.Range(0, parent.Rings).Select(ring => AcrossRings(ring, width, phase))];
        ofChild = [.. Enumerable.Range(-ringsPastPole, child.Rings + width).Select(Transposed)];
        shifts = new(arena.Take<T>(16 * parent.Count), parent, 8);
        FillShifts(phase);
        (ParentBands, ChildBands) = (Bands(parent), Bands(child));
        int rows = Math.Max(
            ParentBands.Max(band => Under(band, ofParent).Count),
            ChildBands.Max(band => Under(Extended(band), ofChild).Count + Extended(band).Length)
        );
        ScratchLength = (rows + 1) * parent.RowLength;
    }

    public Range[] ParentBands { get; }

    public Range[] ChildBands { get; }

    /// <summary>The values that a thread needs for either way.</summary>
    public int ScratchLength { get; }

    /// <summary>Adds a child's part to some of its parent's rings, or sets them to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Up(in Pattern<T> from, in Pattern<T> to, int octant, Range band, bool adds, T* scratch)
    {
        var (first, count) = Under(band, ofParent);
        var (low, high, length) = (Math.Max(first, 0), Math.Min(first + count, child.Rings), parent.RowLength);
        T* rows = scratch + ((1 - first) * length);
        for (int ring = low; ring < high; ring += 2)
        {
            int next = Math.Min(ring + 1, high - 1);
            from.Prefetch(ring + 2, Math.Min(ring + 4, high));
            refine.Apply(from.Row(ring), from.Row(next), rows + (ring * length), rows + (next * length), adds: false);
        }

        for (int ring = first; ring < first + count; ring++)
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
            RowArithmetic<TLanes, T>.Multiply(scratch, shifts.Row(ring, octant), to.Row(ring), parent.Azimuths, adds);
        }
    }

    /// <summary>Adds a parent's part to some of its child's rings.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Down(in Pattern<T> from, in Pattern<T> to, int octant, Range band, T* scratch)
    {
        var extended = Extended(band);
        var ((first, count), length) = (Under(extended, ofChild), parent.RowLength);
        T* moved = scratch - (first * length),
            rows = scratch + ((count + ringsPastPole - extended.Start.Value) * length);
        for (int ring = first; ring < first + count; ring++)
        {
            from.Prefetch(ring + 1, Math.Min(ring + 2, first + count));

            // The opposite octant has the conjugate factor.
            RowArithmetic<TLanes, T>.Multiply(
                from.Row(ring),
                shifts.Row(ring, 7 - octant),
                moved + (ring * length),
                parent.Azimuths,
                adds: false
            );
        }

        int low = extended.Start.Value - ringsPastPole;
        for (int ring = low; ring < low + extended.Length; ring++)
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

        for (int ring = low; ring < low + extended.Length; ring++)
        {
            if (child.Folded(ring) != ring)
            {
                Patterns<T>.AddTurned(rows + (ring * length), rows + (child.Folded(ring) * length), length);
            }
        }

        for (int ring = band.Start.Value; ring < band.End.Value; ring += 2)
        {
            coarsen.Apply(
                rows + (ring * length),
                rows + ((ring + 1) * length),
                to.Row(ring),
                to.Row(ring + 1),
                adds: true
            );
        }
    }

    /// <summary>
    /// Runs of an even number of rings, with at least <see cref="BandRings"/> each if there are several.
    /// </summary>
    private static Range[] Bands(SphereGrid grid)
    {
        int count = Math.Max(1, grid.Rings / BandRings);
        return [.. Enumerable.Range(0, count).Select(band => Start(band)..Start(band + 1))];

        int Start(int band) => 2 * (grid.Rings / 2 * band / count);
    }

    /// <summary>The rings that a run of stencils reads.</summary>
    private static (int First, int Count) Under(Range run, Stencil[] stencils)
    {
        var (first, last) = (stencils[run.Start.Value], stencils[run.End.Value - 1]);
        return (first.First, last.First + last.Weights.Length - first.First);
    }

    /// <summary>
    /// The places in <see cref="ofChild"/> of a band, and of the rings past any pole that it touches.
    /// </summary>
    private Range Extended(Range band) =>
        (band.Start.Value == 0 ? 0 : band.Start.Value + ringsPastPole)..(
            band.End.Value == child.Rings ? ofChild.Length : band.End.Value + ringsPastPole
        );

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

    private Stencil AcrossRings(int ring, int width, double phase)
    {
        int first = child.FirstRingAround(parent.Angle(ring), width);
        double[] offsets = [.. Enumerable.Range(first, width).Select(node => child.Angle(node) - parent.Angle(ring))];
        return new(first, Array.ConvertAll(TrigonometricStencil.Weights(offsets, phase), T.CreateTruncating));
    }

    private Stencil Transposed(int ring)
    {
        int first = ofParent.Count(stencil => stencil.First + stencil.Weights.Length <= ring);
        var users = ofParent.Skip(first).TakeWhile(stencil => stencil.First <= ring);
        return new(first, [.. users.Select(stencil => stencil.Weights[ring - stencil.First])]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillShifts(double phase)
    {
        var directions = new Point3[parent.Azimuths];
        var rate = TLanes.Broadcast(T.CreateTruncating(-phase / Math.PI));
        for (int ring = 0; ring < parent.Rings; ring++)
        {
            parent.Directions(ring, directions);
            for (int octant = 0; octant < 8; octant++)
            {
                Point3 offset = new((octant & 1) - 0.5, ((octant >> 1) & 1) - 0.5, (octant >> 2) - 0.5);
                T* row = shifts.Row(ring, octant);
                for (int step = 0; step < directions.Length; step++)
                {
                    row[step] = T.CreateTruncating(directions[step].Dot(offset));
                }

                for (T* end = row + directions.Length; row < end; row += TLanes.Count)
                {
                    Phase<TLanes, T>.Rotate(TLanes.Constant(1), rate, TLanes.Load(row), out var re, out var im);
                    TLanes.Store(re, row);
                    TLanes.Store(im, row + directions.Length);
                }
            }
        }
    }

    /// <summary>The weights of consecutive rings.</summary>
    private readonly record struct Stencil(int First, T[] Weights);
}
