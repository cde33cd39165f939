using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;

namespace AbemCluster.Integration.General;

/// <summary>
/// Sums <see cref="IteratedRules"/>: one test point at a time, with its trial points across the lanes.
/// </summary>
internal sealed unsafe class IteratedPairs<TLanes>(IntegralSettings settings, ElementMap map) : IPairIntegrator
    where TLanes : struct, ILanes<TLanes, double>
{
    private readonly IteratedRules rules = new(settings, map);
    private readonly ProductLoop<TLanes, double> loop = new(settings);
    private readonly LanePoints<TLanes, double> onTest = new(settings.Test, map, settings.Tolerance),
        onTrial = new(settings.Trial, map, settings.Tolerance);

    public ReadOnlySpan<Complex> Integrate(scoped in Simplex test, scoped in Simplex trial)
    {
        onTest.Elements.SetAll(test, test.A);
        onTrial.Elements.SetAll(trial, test.A);
        loop.Clear();
        foreach (var (node, weight) in rules.Outer(test, trial))
        {
            WorkerPool.ThrowIfCancelled();
            onTest.Place(new Rule(test.Dimension, 0, [(node, weight)]));
            Place(CollectionsMarshal.AsSpan(rules.Inner(trial, map.At(test, node).Position)));
            loop.Add(onTest, onTrial);
        }

        return loop.Totals();
    }

    /// <summary>The lanes past the last node repeat it, at the weight 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place(ReadOnlySpan<(Point3 Node, double Weight)> nodes)
    {
        int n = TLanes.Count;
        onTrial.Resize((nodes.Length + n - 1) / n);
        for (int i = 0; i < onTrial.Count * n; i++)
        {
            ref readonly var node = ref nodes[Math.Min(i, nodes.Length - 1)];
            double* lane = onTrial.First + (i / n * onTrial.Stride) + (i % n);
            (lane[PointField.U * n], lane[PointField.V * n]) = (node.Node.Y, node.Node.Z);
            lane[PointField.Weight * n] = i < nodes.Length ? node.Weight : 0;
        }

        onTrial.Map();
    }
}
