using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;

namespace AbemCluster.Summation.Points;

/// <summary>
/// <see cref="PointSums{TLanes, T}"/> for both layers together, whose points come twice: with the moment, and against
/// it. A slope enters times the shorter of the gap and 1 / k, so that an approximation holds it as well as a value.
/// </summary>
internal sealed unsafe class MixedSums<TLanes, T>(Functionals functionals, PointSums<TLanes, T> ofValues)
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Functionals slopes = functionals.Slopes!;
    private readonly PointSums<TLanes, T> ofSlopes = new(functionals.Slopes!);
    private AlignedBuffer<T> scratch = new(0),
        factors = new(0);

    /// <summary>Basis functions lie mixed. Of means on cells, those of the slopes follow those of the values.</summary>
    public int Count => SlopesStart + ofSlopes.Count;

    /// <summary>The squared length of sums that are all 1 after <see cref="Unbalance"/>.</summary>
    public double Weight { get; private set; }

    private int SlopesStart => functionals.Overlap ? 0 : ofValues.Count;

    /// <summary>
    /// The integral of a double layer's basis function, over that of a single layer's times the radius. Each of many
    /// functions on a triangle has only its share, which the single layer's scales make up for.
    /// </summary>
    private double Support =>
        functionals.Overlap && slopes.Shape is { Dimension: 2, Degree: > 1 } ? 1.5 / slopes.Shape.Count : 1;

    /// <param name="cluster">The items.</param>
    /// <param name="length">What the moments multiply the slopes by.</param>
    public void Begin(Cluster cluster, double length)
    {
        double scale = functionals.Overlap ? 1 : 1 / functionals.ImportanceAt(cluster.LargestRadius);
        double radius = cluster.LargestRadius * Support;
        ofValues.Begin(cluster, scale);
        ofSlopes.Begin(cluster, scale * radius);
        factors = factors.Span.Length < Count ? new(2 * Count) : factors;
        T unbalance = T.CreateTruncating(radius / length);
        factors.Span[..Count].Fill(T.One);
        double ofSlope = length * length / (radius * radius);
        Weight = SlopesStart + (functionals.Overlap ? 0 : ofSlopes.Count * ofSlope);
        if (!functionals.Overlap)
        {
            factors.Span[SlopesStart..Count].Fill(unbalance);
            return;
        }

        for (int item = 0; item < cluster.Length; item++)
        {
            factors.Start[item] = slopes.Holds[cluster.Start + item] ? unbalance : T.One;
            Weight += slopes.Holds[cluster.Start + item] ? ofSlope : 1;
        }
    }

    public void Add(ReadOnlySpan<int> cells, WeightedPoint<T>[] rule)
    {
        ofValues.Add(cells, rule);
        ofSlopes.Add(cells, rule);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reduce(T* atPoles, int poles, T* sums)
    {
        int n = TLanes.Count;
        scratch = scratch.Span.Length < 2 * poles ? new(4 * poles) : scratch;
        T* values = scratch.Start,
            derivatives = values + poles;
        for (int i = 0; i < poles; i += 2 * n, atPoles += 4 * n)
        {
            for (int part = 0; part < 2 * n; part += n)
            {
                TLanes along = TLanes.Load(atPoles + part),
                    against = TLanes.Load(atPoles + (2 * n) + part);
                TLanes.Store(TLanes.Constant(0.5) * (along + against), values + i + part);
                TLanes.Store(TLanes.Constant(0.5) * (along - against), derivatives + i + part);
            }
        }

        ofValues.Reduce(values, sums);
        ofSlopes.Reduce(derivatives, sums + (2 * SlopesStart));
    }

    /// <summary>Takes the slopes' weight out of sums that will not be approximated further.</summary>
    public void Unbalance(T* sums) => Registers<TLanes, T>.Multiply(sums, factors.Start, sums, 2 * Count);
}
