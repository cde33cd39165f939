using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;

namespace AbemCluster.Summation.Points;

/// <summary>
/// The sums that turn values at the points of a <see cref="PointCloud{TLanes, T}"/> into its functionals.
/// </summary>
internal sealed unsafe class PointSums<TLanes, T>(Functionals functionals)
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int shapeCount = functionals.Shape.Count;
    private readonly List<WeightedPoint<T>[]> ruleOfRegister = [];
    private readonly ItemSums<TLanes, T> ofItems = new();
    private readonly AlignedBuffer<T>?[] functionsOfRule = new AlignedBuffer<T>?[Rules.MostPoints + 1];

    /// <summary>
    /// For each register of cells, shape function and lane: its weight.
    /// </summary>
    private AlignedBuffer<T> weights = new(0);

    private Range items;

    /// <summary>The number of functionals, with their padding.</summary>
    public int Count => Lanes.RoundUp(items.Length) * functionals.PerItem;

    /// <summary>The factor that the sums leave out, to stay within the range of single precision.</summary>
    public double Scale { get; private set; }

    /// <summary>Where an item's functional lies among the sums. Those of a register of items lie together.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Entry(int item, int function, int perItem) =>
        ((item & -TLanes.Count) * perItem) + (function * TLanes.Count) + (item % TLanes.Count);

    /// <param name="cluster">The items.</param>
    /// <param name="scale">Without it, the largest weight on the first cell.</param>
    public void Begin(Cluster cluster, double? scale = null)
    {
        (items, Scale) = (cluster.Items, scale ?? 0);
        foreach (var tap in scale is null ? functionals.Taps.AsSpan(cluster.Cells[0] * shapeCount, shapeCount) : [])
        {
            Scale = Math.Max(Scale, tap.Weight / functionals.Importance[cluster.Cells[0]]);
        }

        ruleOfRegister.Clear();
        int count = shapeCount * Lanes.RoundUp(cluster.Cells.Length);
        weights = weights.Span.Length < count ? new(2 * count) : weights;
        if (functionals.Overlap)
        {
            ofItems.Begin(cluster.Length, count);
        }
    }

    /// <summary>
    /// Adds a register of cells. A shape function that belongs to another cluster gets the weight 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<int> cells, WeightedPoint<T>[] rule)
    {
        for (int lane = 0; lane < TLanes.Count; lane++)
        {
            int cell = cells[Math.Min(lane, cells.Length - 1)],
                index = (ruleOfRegister.Count * shapeCount * TLanes.Count) + lane;
            double weight = 1 / (Scale * functionals.Importance[cell]);
            foreach (var tap in functionals.Taps.AsSpan(cell * shapeCount, shapeCount))
            {
                int item = tap.Item - items.Start.Value;
                bool inside = (uint)item < (uint)items.Length && lane < cells.Length;
                if (inside && functionals.Overlap)
                {
                    ofItems.Add(item, index);
                }

                weights.Start[index] = T.CreateTruncating(inside ? weight * tap.Weight : 0);
                index += TLanes.Count;
            }
        }

        ruleOfRegister.Add(rule);
    }

    /// <summary>
    /// From values at the points to the functionals, which start from zero. Both are laid out for
    /// <see cref="Registers{TLanes, T}"/>.
    /// </summary>
    public void Reduce(T* values, T* sums)
    {
        T* means = functionals.Overlap ? ofItems.Means : sums;
        if (shapeCount == 1)
        {
            Reduce<One>(values, means);
        }
        else if (functionals.Shape == Shape.Affine)
        {
            Reduce<Three>(values, means);
        }
        else
        {
            ReducePolynomials(values, means);
        }

        if (functionals.Overlap)
        {
            ofItems.Collect(sums);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReducePolynomials(T* values, T* sums)
    {
        int n = TLanes.Count,
            done = 0;
        foreach (var rule in CollectionsMarshal.AsSpan(ruleOfRegister))
        {
            T* means = sums + (2 * done);
            LaneProducts<TLanes, T>.Multiply(
                (shapeCount, 1, rule.Length),
                Functions(rule.Length),
                shapeCount * n,
                values,
                2 * n,
                new(means, 2 * n, 0),
                adds: false
            );
            for (int function = 0; function < shapeCount; function++, means += 2 * n)
            {
                Store(TLanes.Load(means), TLanes.Load(means + n), weights.Start + done + (function * n), means);
            }

            values += 2 * n * rule.Length;
            done += shapeCount * n;
        }
    }

    /// <summary>For each point of a rule, each function times the weight, in all lanes.</summary>
    private T* Functions(int points)
    {
        if (functionsOfRule[points] is not { } registers)
        {
            double[] weighted = functionals.Shape.Table.Weighted(points);
            functionsOfRule[points] = registers = new(weighted.Length * TLanes.Count);
            for (int place = 0; place < weighted.Length; place++)
            {
                var (point, function) = Math.DivRem(place, shapeCount);
                TLanes.Store(
                    TLanes.Constant(weighted[(function * points) + point]),
                    registers.Start + (place * TLanes.Count)
                );
            }
        }

        return registers.Start;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reduce<TShape>(T* values, T* sums)
        where TShape : struct, ICount
    {
        int n = TLanes.Count;
        T* weight = weights.Start;

        foreach (var rule in CollectionsMarshal.AsSpan(ruleOfRegister))
        {
            TLanes re0 = default,
                im0 = default,
                re1 = default,
                im1 = default,
                re2 = default,
                im2 = default;
            foreach (ref readonly var node in rule.AsSpan())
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

            T* means = sums + (2 * (weight - weights.Start));
            Store(re0, im0, weight, means);
            if (TShape.Value > 1)
            {
                Store(re1, im1, weight + n, means + (2 * n));
                Store(re2, im2, weight + (2 * n), means + (4 * n));
            }

            weight += TShape.Value * n;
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
}
