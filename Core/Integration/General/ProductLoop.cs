using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;

namespace AbemCluster.Integration.General;

/// <summary>
/// The loop of the general path: in each lane, the sums of an <see cref="Integrand"/> over every pair of a test point
/// and a trial point. It sums over the side with more points first, and then over the other.
/// </summary>
internal sealed unsafe class ProductLoop<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>So many outer points' partial sums stay in the cache.</summary>
    private const int OuterBatch = 16;

    private readonly Integrand integrand;
    private readonly PairKernels<TLanes, T> kernels;
    private readonly AlignedBuffer<T> sums,
        moments,
        partial;
    private readonly Complex[] totals;
    private AlignedBuffer<T> values = new(0);

    public ProductLoop(IntegralSettings settings)
    {
        integrand = Integrand.Of(settings);
        kernels = PairKernels<TLanes, T>.For(settings.Wave, integrand);
        (sums, moments) = (new(integrand.SumCount * Pair), new(settings.MomentCount * Pair));
        partial = new(
            OuterBatch * integrand.Channels.Length * Math.Max(settings.Test.Count, settings.Trial.Count) * Pair
        );
        totals = new Complex[settings.MomentCount];
    }

    /// <summary>The values in a register of complex numbers.</summary>
    private static int Pair
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => 2 * TLanes.Count;
    }

    public void Clear() => sums.Span.Clear();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(LanePoints<TLanes, T> test, LanePoints<TLanes, T> trial)
    {
        bool overTrial = trial.Count >= test.Count;
        var (outer, inner) = overTrial ? (test, trial) : (trial, test);
        var channels = integrand.Channels;
        nint width = channels.Length * Pair,
            length = 0;
        values = values.Span.Length < inner.Count * width ? new((int)(2 * inner.Count * width)) : values;
        foreach (ref readonly var channel in channels.AsSpan())
        {
            length += Inner(channel, overTrial).Count * Pair;
        }

        for (int first = 0; first < outer.Count; first += OuterBatch)
        {
            int count = Math.Min(OuterBatch, outer.Count - first);
            for (int point = 0; point < count; point++)
            {
                T* fixedPoint = outer.First + ((first + point) * outer.Stride);
                kernels.Evaluate(
                    overTrial
                        ? new(fixedPoint, 0, inner.First, inner.Stride, inner.Count)
                        : new(inner.First, inner.Stride, fixedPoint, 0, inner.Count),
                    values.Start
                );
                SumInner(inner, overTrial, partial.Start + (point * length));
            }

            SumOuter(outer, first, count, overTrial, length);
        }
    }

    /// <summary>For each moment, a register of real parts and one of imaginary parts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T* Moments()
    {
        moments.Span.Clear();
        foreach (ref readonly var term in integrand.Terms.AsSpan())
        {
            T* sum = sums.Start + (term.Sum * Pair),
                moment = moments.Start + (term.Moment * Pair);
            var weight = TLanes.Broadcast(T.CreateTruncating(term.Weight));
            TLanes.Store(TLanes.MultiplyAdd(weight, TLanes.Load(sum), TLanes.Load(moment)), moment);
            sum += TLanes.Count;
            moment += TLanes.Count;
            TLanes.Store(TLanes.MultiplyAdd(weight, TLanes.Load(sum), TLanes.Load(moment)), moment);
        }

        return moments.Start;
    }

    /// <summary>The moments of all lanes together, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Complex> Totals()
    {
        T* moment = Moments();
        foreach (ref var total in totals.AsSpan())
        {
            total = new Scalar<T>(TLanes.Sum(TLanes.Load(moment)), TLanes.Sum(TLanes.Load(moment + TLanes.Count)));
            moment += Pair;
        }

        return totals;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Shape Inner(in Integrand.Channel channel, bool overTrial) =>
        overTrial ? channel.Trial : channel.Test;

    /// <summary>
    /// Sums each channel against the inner functions. Neighbours with the same functions go together.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumInner(LanePoints<TLanes, T> inner, bool overTrial, T* target)
    {
        var channels = integrand.Channels;
        for (int first = 0, end = 1; first < channels.Length; first = end++)
        {
            var shape = Inner(channels[first], overTrial);
            while (end < channels.Length && Inner(channels[end], overTrial).Degree == shape.Degree)
            {
                end++;
            }

            LaneProducts<TLanes, T>.Multiply(
                (shape.Count, end - first, inner.Count),
                inner.Functions(shape),
                inner.Stride,
                values.Start + (first * Pair),
                channels.Length * Pair,
                new(target, Pair, shape.Count * Pair),
                adds: false
            );
            target += (end - first) * shape.Count * Pair;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumOuter(LanePoints<TLanes, T> outer, int first, int count, bool overTrial, nint length)
    {
        T* terms = partial.Start;
        foreach (ref readonly var channel in integrand.Channels.AsSpan())
        {
            var (shape, inner) = (Inner(channel, !overTrial), Inner(channel, overTrial));
            nint perTest = channel.Trial.Count * Pair;
            T* target = sums.Start + (channel.FirstSum * Pair);
            LaneProducts<TLanes, T>.Multiply(
                (shape.Count, inner.Count, count),
                outer.Functions(shape) + (first * outer.Stride),
                outer.Stride,
                terms,
                length,
                overTrial ? new(target, perTest, Pair) : new(target, Pair, perTest),
                adds: true
            );
            terms += inner.Count * Pair;
        }
    }
}
