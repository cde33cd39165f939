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
        foreach (var (element, trial) in trials.Take(count).Index())
        {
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
        onTest.Elements.SetAll(test, test.A);

        // From the end, so that the register which is not full has the cheapest rules.
        for (int end = queue.Count, placed = RuleSelector.None; end > 0; end -= TLanes.Count)
        {
            AddRegister(test, CollectionsMarshal.AsSpan(queue)[Math.Max(0, end - TLanes.Count)..end], ref placed);
        }

        row.ClearFrom(count);
        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ElementOf(int pair) => pair & ((1 << ElementBits) - 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRegister(in Simplex test, ReadOnlySpan<int> pairs, ref int placed)
    {
        int testRule = (pairs[^1] >> ElementBits) / Rules.MostOfADimension,
            trialRule = 0;
        onTrial.Elements.Clear();
        for (int lane = 0; lane < TLanes.Count; lane++)
        {
            int pair = pairs[Math.Min(lane, pairs.Length - 1)];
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
        Scatter(loop.Moments(), pairs);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(T* moments, ReadOnlySpan<int> pairs)
    {
        nint length = row.Length;
        fixed (double* first = row.Values)
        {
            for (double* part = first, end = first + row.Values.Length; part < end; part += length)
            {
                for (int lane = 0; lane < pairs.Length; lane++)
                {
                    part[ElementOf(pairs[lane])] = double.CreateTruncating(moments[lane]);
                }

                moments += TLanes.Count;
            }
        }
    }
}
