using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;

namespace AbemCluster.Integration.General;

/// <summary>
/// The general integrator of close pairs. It sums a <see cref="DuffyPlan"/>. For fixed t and z, x depends only on x'
/// and y only on y', so each piece at each node in t and z is one lane of a <see cref="ProductLoop{TLanes, T}"/>.
/// </summary>
/// <param name="settings">The integrals wanted.</param>
/// <param name="map">The element map.</param>
/// <param name="mostPieces">A pair that needs more is refused.</param>
/// <param name="iterated">Takes over the pairs for which it is cheaper, if there is one.</param>
internal sealed unsafe class GeneralPairs<TLanes, T>(
    IntegralSettings settings,
    ElementMap map,
    double mostPieces,
    Lazy<IPairIntegrator>? iterated
) : IPairIntegrator
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly DuffyPlan plan = new(settings, map, DuffyPlan.LargeRules);
    private readonly ConeRules cones = new(settings, map);
    private readonly ProductLoop<TLanes, T> loop = new(settings);
    private readonly LanePoints<TLanes, T> onTest = new(settings.Test, map, settings.Tolerance),
        onTrial = new(settings.Trial, map, settings.Tolerance);

    /// <summary>The lanes' cells, as <see cref="LanePoints{TLanes, T}"/> takes them.</summary>
    private readonly AlignedBuffer<T> testCells = new(7 * TLanes.Count),
        trialCells = new(7 * TLanes.Count);

    /// <summary>For each piece, its pair of rules and then its number.</summary>
    private readonly List<long> order = [];

    private int filled;

    /// <summary>The highest rules that the filled lanes need.</summary>
    private Rule? testRule,
        trialRule;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Complex> Integrate(scoped in Simplex test, scoped in Simplex trial)
    {
        var shared = new SharedCorners(test, trial);
        var nodes = cones.For(test, trial, shared);
        double? breakEven = iterated is null
            ? null
            : IteratedRules.BreakEven(settings, test, trial, shared, nodes.Length);
        if (!plan.TryMake(test, trial, shared, breakEven ?? mostPieces))
        {
            return breakEven is null ? throw DuffyPlan.Refusal(test) : iterated!.Value.Integrate(test, trial);
        }

        var pieces = plan.Pieces;
        order.Clear();
        for (int piece = 0; piece < pieces.Length; piece++)
        {
            order.Add(((long)pieces[piece].RulePair << 32) + piece);
        }

        order.Sort();
        onTest.Elements.SetAll(test, test.A);
        onTrial.Elements.SetAll(trial, test.A);
        loop.Clear();
        (filled, testRule, trialRule) = (0, null, null);
        foreach (long key in CollectionsMarshal.AsSpan(order))
        {
            ref readonly var piece = ref pieces[(int)key];
            Add(piece, DuffyPlan.Measure(test, trial, shared, piece), nodes);
        }

        Flush();
        return loop.Totals();
    }

    /// <summary>Puts a cell in a lane, shrunk by t towards an apex.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(in Cell cell, double t, in Point3 apex, double weight, T* lane)
    {
        int n = TLanes.Count;
        lane[0] = T.CreateTruncating(((1 - t) * apex.Y) + (t * cell.A.Y));
        lane[n] = T.CreateTruncating(((1 - t) * apex.Z) + (t * cell.A.Z));
        lane[2 * n] = T.CreateTruncating(t * (cell.B.Y - cell.A.Y));
        lane[3 * n] = T.CreateTruncating(t * (cell.B.Z - cell.A.Z));
        lane[4 * n] = T.CreateTruncating(t * (cell.C.Y - cell.A.Y));
        lane[5 * n] = T.CreateTruncating(t * (cell.C.Z - cell.A.Z));
        lane[6 * n] = T.CreateTruncating(weight);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(in DuffyPlan.Piece piece, double measure, ConeNode[] nodes)
    {
        WorkerPool.ThrowIfCancelled();
        var (ofTest, ofTrial) = (piece.TestRule, piece.TrialRule);
        if (testRule?.Dimension != ofTest.Dimension || trialRule?.Dimension != ofTrial.Dimension)
        {
            Flush();
        }

        foreach (ref readonly var node in nodes.AsSpan())
        {
            testRule = filled > 0 && testRule!.Degree > ofTest.Degree ? testRule : ofTest;
            trialRule = filled > 0 && trialRule!.Degree > ofTrial.Degree ? trialRule : ofTrial;
            Put(piece.Test, node.T, node.OnTest, measure * node.Weight, testCells.Start + filled);
            Put(piece.Trial, node.T, node.OnTrial, 1, trialCells.Start + filled);
            if (++filled == TLanes.Count)
            {
                Flush();
            }
        }
    }

    /// <summary>Sums the filled lanes. The others repeat the first, at the weight 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Flush()
    {
        if (filled == 0)
        {
            return;
        }

        for (; filled < TLanes.Count; filled++)
        {
            for (int first = 0; first < 7 * TLanes.Count; first += TLanes.Count)
            {
                testCells.Start[first + filled] = first < 6 * TLanes.Count ? testCells.Start[first] : T.Zero;
                trialCells.Start[first + filled] = trialCells.Start[first];
            }
        }

        onTest.Place(testRule!, testCells.Start);
        onTrial.Place(trialRule!, trialCells.Start);
        loop.Add(onTest, onTrial);
        filled = 0;
    }
}
