using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;

namespace AbemCluster.Integration.General;

/// <summary>
/// The rows of the general path. Trial elements are sorted by the product rules that they need, and taken a register at
/// a time. The pairs that no rule suits go to <paramref name="close"/>.
/// </summary>
internal sealed unsafe class GeneralRows<TLanes, T>(IntegralSettings settings, ElementMap map, IPairIntegrator close)
    : IRowIntegrator
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A queued pair is one number: its two rules, and then its element in this many bits.</summary>
    private const int ElementBits = 23;

    private readonly DuffyPlan plan = new(settings, map, DuffyPlan.LargeRules);
    private readonly ProductLoop<TLanes, T> loop = new(settings);
    private readonly LanePoints<TLanes, T> onTest = new(settings.Test, map, settings.Tolerance),
        onTrial = new(settings.Trial, map, settings.Tolerance);
    private readonly MomentRow row = new(settings);
    private readonly List<Simplex> trials = [];
    private readonly List<int> queue = [];
    private readonly int parts = 2 * settings.MomentCount;

    /// <summary>
    /// The real or imaginary parts of each moment, in the order of the queue and after a spare register.
    /// </summary>
    private AlignedBuffer<T> sorted = new(0);

    private int PartLength => queue.Count + TLanes.Count;

    public void Load(Mesh mesh, ReadOnlySpan<int> elements)
    {
        trials.Clear();
        foreach (int element in elements)
        {
            trials.Add(mesh.Elements[element]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MomentRow Integrate(in Simplex test, int count)
    {
        WorkerPool.ThrowIfCancelled();
        row.Resize(Lanes.RoundUp(count));
        queue.Clear();
        for (int element = 0; element < count; element++)
        {
            ref readonly var trial = ref CollectionsMarshal.AsSpan(trials)[element];
            if (plan.TrySelect(test, trial, out int testRule, out int trialRule))
            {
                queue.Add((((testRule * Rules.MostOfADimension) + trialRule) << ElementBits) + element);
            }
            else
            {
                row.Set(element, close, test, trial, origin: default);
            }
        }

        queue.Sort();
        int needed = parts * PartLength;
        sorted = sorted.Span.Length < needed ? new(2 * needed) : sorted;
        onTest.Elements.SetAll(test, test.A);

        // From the end, so that the register which is not full has the cheapest rules.
        for (int end = queue.Count, placed = RuleSelector.None; end > 0; end -= TLanes.Count)
        {
            AddRegister(test, end, ref placed);
        }

        Scatter();
        row.ClearFrom(count);
        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ElementOf(int pair) => pair & ((1 << ElementBits) - 1);

    /// <summary>Integrates the queued pairs before an end. The first of the queue repeats to fill a register.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRegister(in Simplex test, int end, ref int placed)
    {
        int testRule = (queue[end - 1] >> ElementBits) / Rules.MostOfADimension,
            trialRule = 0;
        onTrial.Elements.Clear();
        for (int lane = 0; lane < TLanes.Count; lane++)
        {
            int pair = queue[Math.Max(0, end - TLanes.Count + lane)];
            trialRule = Math.Max(trialRule, (pair >> ElementBits) % Rules.MostOfADimension);
            onTrial.Elements.Set(lane, CollectionsMarshal.AsSpan(trials)[ElementOf(pair)], test.A);
        }

        if (placed != testRule)
        {
            onTest.Place(Rules.Of(test.Dimension)[placed = testRule]);
        }

        onTrial.Place(Rules.Of(settings.Trial.Dimension)[trialRule]);
        loop.Clear();
        loop.Add(onTest, onTrial);
        T* moments = loop.Moments(),
            target = sorted.Start + end;
        for (int part = 0, length = PartLength; part < parts; part++, target += length)
        {
            TLanes.Store(TLanes.Load(moments + (part * TLanes.Count)), target);
        }
    }

    /// <summary>Moves the moments of all queued pairs into the row, one part after another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter()
    {
        ReadOnlySpan<int> pairs = CollectionsMarshal.AsSpan(queue);
        nint length = row.Length;
        T* part = sorted.Start + TLanes.Count;
        fixed (double* first = row.Values)
        {
            for (double* target = first, end = first + row.Values.Length; target < end; target += length)
            {
                for (int place = 0; place < pairs.Length; place++)
                {
                    target[ElementOf(pairs[place])] = double.CreateTruncating(part[place]);
                }

                part += PartLength;
            }
        }
    }
}
