using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Kernels;

namespace AbemCluster.Summation.Points;

/// <summary>
/// The quadrature points of a cluster as <see cref="Poles{TLanes, T}"/>, each as strong as its cell is important. A
/// register of cells shares one rule. Opposite mixed poles, all are laid out as such.
/// </summary>
internal sealed unsafe class PointCloud<TLanes, T>(
    Functionals functionals,
    RuleSelector rules,
    double wavenumber,
    PoleKind layout
)
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Along and against each axis.</summary>
    private const int Facings = 6;

    private readonly WeightedPoint<T>[][] nodes = [.. rules.Rules.Select(WeightedPoint<T>.OfRule)];
    private readonly int registerLength = Poles<TLanes, T>.Length(layout);
    private readonly int[] probes = new int[Lanes.Packet];
    private readonly AlignedBuffer<T> probePoles = new(7 * Lanes.Packet),
        scratch = new(13 * Lanes.Packet);
    private AlignedBuffer<T> poles = new(0);

    private readonly PointSums<TLanes, T> sums = new(functionals);
    private MixedSums<TLanes, T>? mixed;

    /// <summary>The cells, and for each register of them the end of its points.</summary>
    private int[] cells = [];
    private readonly List<int> ends = [];

    public PoleKind Kind { get; } = functionals.Kind;

    public PoleKind Layout => layout;

    public bool Dipoles => Kind == PoleKind.Dipole;

    /// <summary>The number of functionals, with their padding.</summary>
    public int SumCount => mixed?.Count ?? sums.Count;

    /// <inheritdoc cref="MixedSums{TLanes, T}.Weight"/>
    public double Weight => mixed?.Weight ?? sums.Count;

    /// <summary>The number of points; some have no strength, and only fill a register.</summary>
    public int Count { get; private set; }

    /// <summary>The factor that the poles and their sums leave out.</summary>
    public double Scale { get; private set; }

    /// <summary>
    /// Points spread over the cluster, and one for each way that its cells face: between flat faces, whole parts of a
    /// block with normal derivatives vanish, and hide the rest from a search along rows and columns.
    /// </summary>
    public ReadOnlySpan<int> Probes => probes;

    public T* ProbePoles => probePoles.Start;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T* Pole(int point) => poles.Start + ((nint)(point / TLanes.Count) * registerLength) + (point % TLanes.Count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(Cluster cluster, in Box other, Point3 origin, double unit)
    {
        cells = cluster.Cells;
        ends.Clear();
        double importance = functionals.ImportanceAt(cluster.LargestRadius);
        double moment = 1;
        if (Kind == PoleKind.Mixed)
        {
            moment = 1 / double.Hypot(1, wavenumber * unit);
            (mixed ??= new(functionals, sums)).Begin(cluster, moment * unit);
        }
        else
        {
            sums.Begin(cluster);
        }

        (Count, Scale) = (0, sums.Scale * importance / (Dipoles ? unit : 1));
        Array.Fill(probes, -1);
        for (int start = 0; start < cells.Length; start += TLanes.Count)
        {
            var some = cells.AsSpan(start, Math.Min(TLanes.Count, cells.Length - start));
            int selected = SelectRule(some, other, unit),
                first = Count;
            var rule = nodes[selected];
            Gather(some, origin, 1 / unit, 1 / importance, moment);
            AddPoints(rule);
            ends.Add(Count);
            if (!functionals.Map.IsFlat)
            {
                MoveToSurface(some, selected, first, origin, unit);
            }

            if (mixed is null)
            {
                sums.Add(some, rule);
            }
            else
            {
                mixed.Add(some, rule);
            }
        }

        ChooseProbes();
    }

    /// <summary>From values at the poles to the functionals, which start from zero.</summary>
    public void Reduce(T* values, T* target)
    {
        if (mixed is null)
        {
            sums.Reduce(values, target);
        }
        else
        {
            mixed.Reduce(values, Count, target);
        }
    }

    /// <summary>Clears the factor of each point whose cell does not count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Restrict(Predicate<int> counts, T* factors)
    {
        for (int place = 0; place < cells.Length; place++)
        {
            var (register, lane) = Math.DivRem(place, TLanes.Count);
            int end = counts(cells[place]) ? 0 : ends[register];
            for (int point = lane + (register == 0 ? 0 : ends[register - 1]); point < end; point += TLanes.Count)
            {
                factors[point] = T.Zero;
            }
        }
    }

    /// <inheritdoc cref="MixedSums{TLanes, T}.Unbalance"/>
    public void Unbalance(T* target) => mixed?.Unbalance(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Facing(in Point3 normal) =>
        Math.Abs(normal.X) > 0.57 ? (normal.X < 0 ? 0 : 1)
        : Math.Abs(normal.Y) > 0.57 ? (normal.Y < 0 ? 2 : 3)
        : (normal.Z < 0 ? 4 : 5);

    /// <summary>
    /// Lays out a corner, two sides and the strength or moment of each cell; the last fills the register.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(ReadOnlySpan<int> cells, Point3 origin, double perLength, double perImportance, double moment)
    {
        for (int lane = 0; lane < TLanes.Count; lane++)
        {
            int number = cells[Math.Min(lane, cells.Length - 1)];
            ref readonly var cell = ref functionals.Cells[number];
            double strength = lane < cells.Length ? perImportance * functionals.Importance[number] : 0;
            T* values = scratch.Start + lane;
            PacketLayout.Put(perLength * (cell.A - origin), values);
            PacketLayout.Put(perLength * (cell.B - cell.A), values + (3 * Lanes.Packet));
            PacketLayout.Put(perLength * (cell.C - cell.A), values + (6 * Lanes.Packet));
            PacketLayout.Put(
                moment * strength * (functionals.Normals?[number] ?? new(layout == PoleKind.Mixed ? 0 : 1, 0, 0)),
                values + (9 * Lanes.Packet)
            );
            values[12 * Lanes.Packet] = T.CreateTruncating(Dipoles ? 0 : strength);
            if (functionals.Normals is { } normals && lane < cells.Length)
            {
                probes[Facing(normals[number])] = Count + lane;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SelectRule(ReadOnlySpan<int> cells, in Box other, double gap)
    {
        double radius = 0,
            closeness = 0,
            bend = 0;
        foreach (int number in cells)
        {
            ref readonly var cell = ref functionals.Cells[number];
            radius = double.MaxNative(radius, cell.Radius);
            closeness = double.MaxNative(closeness, cell.Radius * cell.Radius / other.SquaredDistanceTo(cell.Centroid));
            bend = functionals.Map.IsFlat ? 0 : Math.Max(bend, functionals.Map.Bend(cell));
        }

        double distance = radius > 0 ? Math.Max(gap, radius / Math.Sqrt(closeness)) : gap;
        return rules.Select(radius, distance, wavenumber, bend);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPoints(WeightedPoint<T>[] rule)
    {
        int n = TLanes.Count,
            used = Count / n * registerLength,
            registers = (Kind == PoleKind.Mixed ? 2 : 1) * rule.Length;
        if (poles.Span.Length < used + (registers * registerLength))
        {
            poles = poles.Grown(used + (registers * registerLength));
        }

        T* cells = scratch.Start,
            target = poles.Start + used;
        foreach (ref readonly var node in rule.AsSpan())
        {
            TLanes second = TLanes.Broadcast(node.Second),
                third = TLanes.Broadcast(node.Third);
            for (int axis = 0; axis < 3; axis++)
            {
                T* corner = cells + (axis * Lanes.Packet);
                var along = TLanes.MultiplyAdd(second, TLanes.Load(corner + (3 * Lanes.Packet)), TLanes.Load(corner));
                along = TLanes.MultiplyAdd(third, TLanes.Load(corner + (6 * Lanes.Packet)), along);
                TLanes.Store(along, target + (axis * n));
            }

            for (int field = 3; field * n < registerLength; field++)
            {
                TLanes.Store(TLanes.Load(cells + ((6 + field) * Lanes.Packet)), target + (field * n));
            }

            target += registerLength;
            for (int field = 0; Kind == PoleKind.Mixed && field < 7; field++, target += n)
            {
                var twin = TLanes.Load(target - registerLength);
                TLanes.Store(field is >= 3 and < 6 ? default(TLanes) - twin : twin, target);
            }
        }

        Count += registers * n;
    }

    /// <summary>
    /// Moves the poles of some curved cells, from <paramref name="first"/> on, to where the element map puts them.
    /// Moments turn to its normals, and moments and strengths are multiplied by its Jacobians.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MoveToSurface(ReadOnlySpan<int> cells, int rule, int first, Point3 origin, double unit)
    {
        int n = TLanes.Count;
        for (int lane = 0; lane < n; lane++)
        {
            int number = cells[Math.Min(lane, cells.Length - 1)];
            Point3 corner = functionals.Cells[number].A - origin;
            T* pole = Pole(first + lane);
            double moment = functionals.Normals is { } normals
                ? PacketLayout.Get(pole + (3 * n), n).Dot(normals[number])
                : 0;
            foreach (ref readonly var point in functionals.Curved.Of(number, rule).AsSpan())
            {
                for (int sign = 1; sign >= (Kind == PoleKind.Mixed ? -1 : 1); sign -= 2, pole += registerLength)
                {
                    PacketLayout.Put(1 / unit * (corner + point.Offset), pole, n);
                    for (int field = (moment == 0 ? 3 : 6) * n; field < registerLength; field += n)
                    {
                        pole[field] *= T.CreateTruncating(point.Jacobian);
                    }

                    if (moment != 0)
                    {
                        PacketLayout.Put(sign * moment * point.Normal, pole + (3 * n), n);
                    }
                }
            }
        }
    }

    private void ChooseProbes()
    {
        int n = TLanes.Count;
        for (int probe = 0; probe < probes.Length; probe++)
        {
            if (probe >= Facings || probes[probe] < 0)
            {
                // The golden section spreads any number of probes evenly, and falls in with no period of the points.
                probes[probe] = (int)((ulong)((uint)probe * 2654435769u) * (ulong)Count >> 32);
            }

            T* pole = Pole(probes[probe]),
                copy = probePoles.Start + (probe / n * registerLength) + (probe % n);
            for (int field = 0; field < registerLength; field += n)
            {
                copy[field] = pole[field];
            }
        }
    }
}
