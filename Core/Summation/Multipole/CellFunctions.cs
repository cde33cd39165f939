using AbemCluster.Integration;
using AbemCluster.Kernels;
using AbemCluster.Summation.Points;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// The functions that some <see cref="Functionals"/> have on each cell. Those that go with the kernel's normal
/// derivative come first, and then those that go with its value, as in a <see cref="FusedForm"/>.
/// </summary>
internal sealed class CellFunctions
{
    private readonly Tap[] ofSlopes,
        ofValues;

    public CellFunctions(Functionals functionals)
    {
        var slopes = functionals.Kind == PoleKind.Dipole ? functionals : functionals.Slopes;
        var values = functionals.Kind == PoleKind.Dipole ? null : functionals;
        (Slopes, ofSlopes, SlopeCount) = (slopes?.Shape, slopes?.Taps ?? [], slopes?.Shape.Count ?? 0);
        (Values, ofValues, ValueCount) = (values?.Shape, values?.Taps ?? [], values?.Shape.Count ?? 0);
    }

    public Shape? Slopes { get; }

    public Shape? Values { get; }

    public int SlopeCount { get; }

    public int ValueCount { get; }

    public int Count => SlopeCount + ValueCount;

    public Tap this[int cell, int function] =>
        function < SlopeCount
            ? ofSlopes[(cell * SlopeCount) + function]
            : ofValues[(cell * ValueCount) + function - SlopeCount];

    /// <summary>Every function at every node, node by node.</summary>
    public double[] At(Rule rule)
    {
        var table = new double[rule.Points.Length * Count];
        foreach (var (point, (node, _)) in rule.Points.Index())
        {
            Slopes?.Values(node, table.AsSpan(point * Count));
            Values?.Values(node, table.AsSpan((point * Count) + SlopeCount));
        }

        return table;
    }
}
