using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;
using AbemCluster.Quadrature;

namespace AbemCluster.Operators;

/// <summary>
/// The quadrature points of a cluster as <see cref="Poles{TLanes, T}"/>, each as strong as its cell is important, and
/// the sums that turn values at them into the cluster's functionals. A register of cells shares one rule.
/// </summary>
internal sealed unsafe class PointCloud<TLanes, T>(Functionals functionals, RuleSelector rules, double wavenumber)
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Along and against each axis.</summary>
    private const int Facings = 6;

    private readonly WeightedPoint<T>[][] nodes = [.. rules.Rules.Select(WeightedPoint<T>.OfRule)];
    private readonly int registerLength = Poles<TLanes, T>.Length(functionals.Normals is not null),
        shapeCount = functionals.Shape.Count;
    private readonly List<int> ruleOfRegister = [];
    private readonly int[] probes = new int[Lanes.Packet];
    private readonly AlignedBuffer<T> probePoles = new(6 * Lanes.Packet),
        scratch = new(12 * Lanes.Packet);
    private AlignedBuffer<T> poles = new(0);

    /// <summary>
    /// For each register of cells, shape function and lane: a weight, and for hats a place among the sums.
    /// </summary>
    private AlignedBuffer<T> weights = new(0);
    private int[] places = [];

    public bool Dipoles => functionals.Normals is not null;

    /// <summary>The number of points; some have no strength, and only fill a register.</summary>
    public int Count { get; private set; }

    public int FunctionalCount { get; private set; }

    /// <summary>
    /// The factor that <see cref="Reduce"/> leaves out, to stay within the range of single precision.
    /// </summary>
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
        double weight = LargestWeight(cells[0]) / functionals.Importance[cells[0]];
        (Count, FunctionalCount) = (0, Lanes.RoundUp(cluster.Length) * functionals.PerItem);
        Scale = weight * importance / (Dipoles ? unit : 1);
        ruleOfRegister.Clear();
        if (places.Length < shapeCount * Lanes.RoundUp(cells.Length))
        {
            places = new int[2 * shapeCount * Lanes.RoundUp(cells.Length)];
            weights = new(places.Length);
        }

        Array.Fill(probes, -1);
        for (int start = 0; start < cells.Length; start += TLanes.Count)
        {
            var some = cells.AsSpan(start, Math.Min(TLanes.Count, cells.Length - start));
            AddTaps(some, cluster, 1 / weight);
            Gather(some, origin, 1 / unit, 1 / importance);
            AddPoints(SelectRule(some, other, unit));
        }

        ChooseProbes();
    }

    /// <summary>Where an item's functional lies among the sums. Those of a register of items lie together.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Entry(int item, int function, int perItem) =>
        ((item & -TLanes.Count) * perItem) + (function * TLanes.Count) + (item % TLanes.Count);

    /// <summary>
    /// From values at the points to the functionals, which start from zero. Both are laid out for
    /// <see cref="Registers{TLanes, T}"/>.
    /// </summary>
    public void Reduce(T* values, T* sums)
    {
        if (shapeCount == 1)
        {
            Reduce<One>(values, sums);
        }
        else
        {
            Reduce<Three>(values, sums);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Facing(in Point3 normal) =>
        Math.Abs(normal.X) > 0.57 ? (normal.X < 0 ? 0 : 1)
        : Math.Abs(normal.Y) > 0.57 ? (normal.Y < 0 ? 2 : 3)
        : (normal.Z < 0 ? 4 : 5);

    private double LargestWeight(int cell)
    {
        double largest = 0;
        foreach (var tap in functionals.Taps.AsSpan(cell * shapeCount, shapeCount))
        {
            largest = Math.Max(largest, tap.Weight);
        }

        return largest;
    }

    /// <summary>A shape function that belongs to another cluster adds nothing, and anywhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTaps(ReadOnlySpan<int> cells, Cluster cluster, double factor)
    {
        for (int lane = 0; lane < TLanes.Count; lane++)
        {
            int cell = cells[Math.Min(lane, cells.Length - 1)],
                index = (ruleOfRegister.Count * shapeCount * TLanes.Count) + lane;
            double weight = factor / functionals.Importance[cell];
            foreach (var tap in functionals.Taps.AsSpan(cell * shapeCount, shapeCount))
            {
                bool inside = (uint)(tap.Item - cluster.Start) < (uint)cluster.Length;
                places[index] = Registers<TLanes, T>.Place(inside ? tap.Item - cluster.Start : lane);
                weights.Start[index] = T.CreateTruncating(inside ? weight * tap.Weight : 0);
                index += TLanes.Count;
            }
        }
    }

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
    private void AddPoints(int rule)
    {
        int n = TLanes.Count,
            used = Count / n * registerLength;
        if (poles.Span.Length < used + (nodes[rule].Length * registerLength))
        {
            poles = poles.Grown(used + (nodes[rule].Length * registerLength));
        }

        T* cells = scratch.Start,
            target = poles.Start + used;
        foreach (ref readonly var node in nodes[rule].AsSpan())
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

        ruleOfRegister.Add(rule);
        Count += nodes[rule].Length * n;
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reduce<TShape>(T* values, T* sums)
        where TShape : struct, ICount
    {
        int n = TLanes.Count;
        T* weight = weights.Start;
        fixed (int* first = places)
        {
            int* place = first;
            foreach (int rule in CollectionsMarshal.AsSpan(ruleOfRegister))
            {
                TLanes re0 = default,
                    im0 = default,
                    re1 = default,
                    im1 = default,
                    re2 = default,
                    im2 = default;
                foreach (ref readonly var node in nodes[rule].AsSpan())
                {
                    TLanes re = TLanes.Load(values),
                        im = TLanes.Load(values + n);
                    values += 2 * n;
                    Add(ref re0, ref im0, re, im, TShape.Value > 1 ? node.X : node.Weight);
                    if (TShape.Value > 1)
                    {
                        Add(ref re1, ref im1, re, im, node.Y);
                        Add(ref re2, ref im2, re, im, node.Z);
                    }
                }

                T* means = functionals.Overlap ? scratch.Start : sums + (2 * (weight - weights.Start));
                Store(re0, im0, weight, means);
                if (TShape.Value > 1)
                {
                    Store(re1, im1, weight + n, means + (2 * n));
                    Store(re2, im2, weight + (2 * n), means + (4 * n));
                    if (functionals.Overlap)
                    {
                        Scatter(means, place, sums);
                    }
                }

                weight += TShape.Value * n;
                place += TShape.Value * n;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(ref TLanes sumRe, ref TLanes sumIm, TLanes re, TLanes im, T weight)
    {
        sumRe = TLanes.MultiplyAdd(re, TLanes.Broadcast(weight), sumRe);
        sumIm = TLanes.MultiplyAdd(im, TLanes.Broadcast(weight), sumIm);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(TLanes re, TLanes im, T* weights, T* means)
    {
        TLanes.Store(re * TLanes.Load(weights), means);
        TLanes.Store(im * TLanes.Load(weights), means + TLanes.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scatter(T* means, int* places, T* sums)
    {
        for (int* end = places + (3 * TLanes.Count); places < end; places += TLanes.Count, means += 2 * TLanes.Count)
        {
            for (nint lane = 0; lane < TLanes.Count; lane++)
            {
                T* sum = sums + places[lane];
                sum[0] += means[lane];
                sum[TLanes.Count] += means[TLanes.Count + lane];
            }
        }
    }
}
