using System.Numerics;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Kernels;

namespace AbemCluster.Summation.Points;

/// <summary>
/// An operator between clusters that lie apart. There the kernel is smooth, and a block is P K Q^T: K holds the kernel
/// between the quadrature points of the two clusters, and the sparse P and Q sum points to functionals. With normal
/// derivatives on both sides the kernel is that of W, -d_n(x) d_n(y) G. For both layers together it is the matrix of
/// V, K, K' and -W.
/// </summary>
internal sealed class FarOperator(Functionals rows, Functionals columns, Wave wave, double tolerance)
{
    /// <summary>A cell that needs more points is better left to the integrators for near pairs.</summary>
    private readonly int mostPoints =
        Math.Max((rows.Slopes ?? rows).Shape.Degree, (columns.Slopes ?? columns).Shape.Degree) > 1 ? 64 : 33;

    private readonly RuleSelector rowRules = rows.RulesFor(tolerance),
        columnRules = columns.RulesFor(tolerance);

    public Functionals Rows => rows;

    public Functionals Columns => columns;

    public Wave Wave => wave;

    public double Wavenumber => wave.Modulus;

    /// <summary>The tolerance of the quadrature.</summary>
    public double Tolerance => tolerance;

    /// <summary>The pairs of cells that count; all of them if there is none.</summary>
    public IPairMask? Mask { get; private init; }

    public FarOperator Within(IPairMask mask) => new(rows, columns, wave, tolerance) { Mask = mask };

    /// <summary>Whether plain rules meet the tolerance on two clusters at some distance.</summary>
    public bool CanSample(Cluster row, Cluster column, double distance) =>
        Suits(rowRules, row, distance) && Suits(columnRules, column, distance);

    /// <summary>Scratch space for one thread.</summary>
    public FarBlock<TLanes, T> CreateBlock<TLanes, T>()
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new(
            new(rows, rowRules, Wavenumber, columns.Kind == PoleKind.Mixed ? columns.Kind : rows.Kind),
            new(columns, columnRules, Wavenumber, columns.Kind),
            wave
        );

    private bool Suits(RuleSelector rules, Cluster cluster, double distance) =>
        rules.Select(cluster.LargestRadius, distance, Wavenumber, cluster.LargestBend)
            is var rule
                and not RuleSelector.None
        && rules.Rules[rule].Points.Length <= mostPoints;
}
