using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;
using AbemCluster.Quadrature;

namespace AbemCluster.Operators;

/// <summary>
/// The quadrature points of a cluster as <see cref="Poles{TLanes, T}"/>, each as strong as its cell is important. A
/// register of cells shares one rule.
/// </summary>
internal sealed unsafe class PointCloud<TLanes, T>(Functionals functionals, RuleSelector rules, double wavenumber)
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Along and against each axis.</summary>
    private const int Facings = 6;

    private readonly WeightedPoint<T>[][] nodes = [.. rules.Rules.Select(WeightedPoint<T>.OfRule)];
    private readonly int registerLength = Poles<TLanes, T>.Length(functionals.Normals is not null);
    private readonly int[] probes = new int[Lanes.Packet];
    private readonly AlignedBuffer<T> probePoles = new(6 * Lanes.Packet),
        scratch = new(12 * Lanes.Packet);
    private AlignedBuffer<T> poles = new(0);

    public PointSums<TLanes, T> Sums { get; } = new(functionals);

    public bool Dipoles => functionals.Normals is not null;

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
        int[] cells = cluster.Cells;
        double importance = functionals.ImportanceAt(cluster.LargestRadius);
        Sums.Begin(cluster);
        (Count, Scale) = (0, Sums.Scale * importance / (Dipoles ? unit : 1));
        Array.Fill(probes, -1);
        for (int start = 0; start < cells.Length; start += TLanes.Count)
        {
            var some = cells.AsSpan(start, Math.Min(TLanes.Count, cells.Length - start));
            var rule = nodes[SelectRule(some, other, unit)];
            Gather(some, origin, 1 / unit, 1 / importance);
            AddPoints(rule);
            Sums.Add(some, rule);
        }

        ChooseProbes();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Facing(in Point3 normal) =>
        Math.Abs(normal.X) > 0.57 ? (normal.X < 0 ? 0 : 1)
        : Math.Abs(normal.Y) > 0.57 ? (normal.Y < 0 ? 2 : 3)
        : (normal.Z < 0 ? 4 : 5);

    /// <summary>
    /// Lays out a corner, two sides and the strength or moment of each cell; the last fills the register.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(ReadOnlySpan<int> cells, Point3 origin, double perLength, double perImportance)
    {
        for (int lane = 0; lane < TLanes.Count; lane++)
        {
            int number = cells[Math.Min(lane, cells.Length - 1)];
            ref readonly var cell = ref functionals.Cells[number];
            double strength = lane < cells.Length ? perImportance * functionals.Importance[number] : 0;
            T* values = scratch.Start + lane;
            PackedElements<T>.Put(perLength * (cell.A - origin), values);
            PackedElements<T>.Put(perLength * (cell.B - cell.A), values + (3 * Lanes.Packet));
            PackedElements<T>.Put(perLength * (cell.C - cell.A), values + (6 * Lanes.Packet));
            PackedElements<T>.Put(
                strength * (functionals.Normals?[number] ?? new(1, 0, 0)),
                values + (9 * Lanes.Packet)
            );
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
            closeness = 0;
        foreach (int number in cells)
        {
            ref readonly var cell = ref functionals.Cells[number];
            radius = double.MaxNative(radius, cell.Radius);
            closeness = double.MaxNative(closeness, cell.Radius * cell.Radius / other.SquaredDistanceTo(cell.Centroid));
        }

        return rules.Select(radius, radius > 0 ? Math.Max(gap, radius / Math.Sqrt(closeness)) : gap, wavenumber);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPoints(WeightedPoint<T>[] rule)
    {
        int n = TLanes.Count,
            used = Count / n * registerLength;
        if (poles.Span.Length < used + (rule.Length * registerLength))
        {
            poles = poles.Grown(used + (rule.Length * registerLength));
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
        }

        Count += rule.Length * n;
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
