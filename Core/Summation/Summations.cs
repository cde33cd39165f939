using AbemCluster.Spaces;
using AbemCluster.Summation.Direct;
using AbemCluster.Summation.Hierarchical;
using AbemCluster.Summation.Multipole;

namespace AbemCluster.Summation;

/// <summary>The one place where an accuracy becomes a way to sum.</summary>
internal static class Summations
{
    public static ISummation For(Accuracy accuracy, Basis columns) =>
        accuracy.Compression is not { } tolerance || columns.Count == 0 ? new DirectSummation(accuracy)
        : accuracy.Multipole ? new MultipoleSummation(accuracy, tolerance)
        : new HierarchicalSummation(accuracy, tolerance);
}
