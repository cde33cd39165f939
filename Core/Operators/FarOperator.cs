using System.Numerics;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Quadrature;

namespace AbemCluster.Operators;

/// <summary>
/// An operator between clusters that lie apart. There the kernel is smooth, and a block is P K Q^T: K holds the kernel
/// between the quadrature points of the two clusters, and the sparse P and Q sum points to functionals. With normal
/// derivatives on both sides the kernel is that of W, -d_n(x) d_n(y) G.
/// </summary>
internal sealed class FarOperator(Functionals rows, Functionals columns, double wavenumber, double tolerance)
{
    /// <summary>A cell that needs more points is better left to the integrators for near pairs.</summary>
    private const int MostPoints = 33;

    private readonly RuleSelector rowRules = rows.RulesFor(tolerance),
        columnRules = columns.RulesFor(tolerance);

    public Functionals Rows => rows;

    public Functionals Columns => columns;

    public double Wavenumber => wavenumber;

    /// <summary>Whether plain rules meet the tolerance on two clusters at some distance.</summary>
    public bool CanSample(Cluster row, Cluster column, double distance) =>
        Suits(rowRules, row, distance) && Suits(columnRules, column, distance);

    /// <summary>Scratch space for one thread.</summary>
    public FarBlock<TLanes, T> CreateBlock<TLanes, T>()
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new(new(rows, rowRules, wavenumber), new(columns, columnRules, wavenumber), wavenumber);

    private bool Suits(RuleSelector rules, Cluster cluster, double distance) =>
        rules.Select(cluster.LargestRadius, distance, wavenumber) is var rule and not RuleSelector.None
        && rules.Rules[rule].Points.Length <= MostPoints;
}
