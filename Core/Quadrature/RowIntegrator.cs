using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;

namespace AbemCluster.Quadrature;

/// <summary>
/// Gives each packet the cheapest product rule that suits it, and hands the pairs that none suits to
/// <paramref name="near"/>.
/// </summary>
internal sealed unsafe class RowIntegrator<TKernel, TLanes, T>(IntegralSettings settings, IPairIntegrator near)
    : IRowIntegrator
    where TKernel : struct, IKernel
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// A pair that needs more points than this for being close would slow its whole packet; it goes alone.
    /// </summary>
    private const int MostPointsWhenClose = 16;

    private static readonly WeightedPoint<T>[][] TrialPoints =
    [
        .. Rules
            .Of(2)
            .Select(rule =>
                rule.Points.Select(point => Weighted(point.Weight * point.Node, point.Weight, point.Node)).ToArray()
            ),
    ];

    private readonly PacketLoop<TKernel, TLanes, T>.Loop packetLoop = PacketLoop<TKernel, TLanes, T>.For(settings);
    private readonly RuleSelector[] testRules = RuleSelector.For(settings.Test, settings.Tolerance);
    private readonly RuleSelector trialRules = RuleSelector.For(2, settings.Trial, settings.Tolerance);
    private readonly WeightedPoint<T>[] testPoints = new WeightedPoint<T>[Rules.Of(2).Length * Rules.MostPoints];
    private readonly PackedElements<T> packed = new();
    private readonly MomentRow row = new(settings);
    private readonly List<int> nearElements = [];
    private readonly double wavenumber = settings.Wavenumber;
    private readonly AlignedBuffer<T> distances = new(Rules.MostPoints * Lanes.Packet);
    private AlignedBuffer<T> sums = new(0);

    /// <summary>
    /// A bit for each rule whose points in <see cref="testPoints"/> belong to the present test simplex.
    /// </summary>
    private int placedRules;

    public void Load(Mesh mesh, ReadOnlySpan<int> elements) => packed.Load(mesh, elements);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MomentRow Integrate(in Simplex test, int count)
    {
        WorkerPool.ThrowIfCancelled();
        row.Resize(Lanes.RoundUp(count));
        if (sums.Span.Length < row.Values.Length)
        {
            sums = new(row.Values.Length);
        }

        sums.Span[..row.Values.Length].Clear();
        nearElements.Clear();
        placedRules = 0;
        var selector = testRules[test.Dimension];
        T rate = T.CreateTruncating(wavenumber / Math.PI);
        fixed (T* triangles = packed.Triangles.Span)
        {
            for (int start = 0, packet = 0; start < count; start += Lanes.Packet, packet++)
            {
                ref readonly var bounds = ref packed.Bounds[packet];
                Point3 offset = bounds.Centre - test.Centroid;
                double gap = offset.Length - bounds.Reach;
                int testRule = selector.Select(test.Radius, gap - bounds.Radius, wavenumber);
                int trialRule = trialRules.Select(bounds.Radius, gap - test.Radius, wavenumber);
                if (
                    gap < 3 * (test.Radius + bounds.Radius)
                    || testRule == RuleSelector.None
                    || trialRule == RuleSelector.None
                )
                {
                    (testRule, trialRule) = SelectByElement(test, start, Math.Min(start + Lanes.Packet, count));
                }

                if (testRule != RuleSelector.None)
                {
                    packetLoop(
                        Place(test, testRule),
                        TrialPoints[trialRule],
                        triangles + (packet * PackedElements<T>.ValuesPerPacket),
                        offset,
                        rate,
                        sums.Start + start,
                        row.Length,
                        distances.Start
                    );
                }
            }
        }

        TensorPrimitives.ConvertTruncating<T, double>(sums.Span[..row.Values.Length], row.Values);

        // Near the origin, small cells are not lost in the rounding of large coordinates.
        var centred = test.RelativeTo(test.A);
        foreach (int element in nearElements)
        {
            WorkerPool.ThrowIfCancelled();
            row.Set(element, near.Integrate(centred, packed.Elements[element].RelativeTo(test.A)));
        }

        // The lanes past the last element had no say in the rule, and may have hit the singularity.
        for (int padding = count; padding < row.Length; padding++)
        {
            row.Set(padding, default);
        }

        return row;
    }

    private static WeightedPoint<T> Weighted(Point3 values, double weight, Point3 node) =>
        new(
            T.CreateTruncating(values.X),
            T.CreateTruncating(values.Y),
            T.CreateTruncating(values.Z),
            T.CreateTruncating(weight),
            T.CreateTruncating(node.Y),
            T.CreateTruncating(node.Z)
        );

    private (int Test, int Trial) SelectByElement(in Simplex test, int start, int end)
    {
        var selector = testRules[test.Dimension];
        int testRule = RuleSelector.None,
            trialRule = RuleSelector.None;
        for (int element = start; element < end; element++)
        {
            ref readonly var trial = ref packed.Elements[element];
            double distance = (trial.Centroid - test.Centroid).Length;
            int forTest = SelectClose(selector, test.Radius, distance - trial.Radius);
            int forTrial = SelectClose(trialRules, trial.Radius, distance - test.Radius);
            if (forTest == RuleSelector.None || forTrial == RuleSelector.None)
            {
                nearElements.Add(element);
            }
            else
            {
                (testRule, trialRule) = (Math.Max(testRule, forTest), Math.Max(trialRule, forTrial));
            }
        }

        return (testRule, trialRule);
    }

    private int SelectClose(RuleSelector selector, double radius, double distance)
    {
        int rule = selector.Select(radius, distance, wavenumber);
        return
            rule == RuleSelector.None
            || selector.Rules[rule].Points.Length <= MostPointsWhenClose
            || rule <= selector.Select(radius, double.PositiveInfinity, wavenumber) + 1
            ? rule
            : RuleSelector.None;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<WeightedPoint<T>> Place(in Simplex test, int rule)
    {
        var nodes = testRules[test.Dimension].Rules[rule].Points;
        var points = testPoints.AsSpan(rule * Rules.MostPoints, nodes.Length);
        if ((placedRules & (1 << rule)) == 0)
        {
            placedRules |= 1 << rule;
            for (int i = 0; i < nodes.Length; i++)
            {
                points[i] = Weighted(
                    test.At(nodes[i].Node) - test.Centroid,
                    TKernel.Factor * nodes[i].Weight,
                    nodes[i].Node
                );
            }
        }

        return points;
    }
}
