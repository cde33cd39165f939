using AbemCluster.Geometry;

namespace AbemCluster.Summation.Points;

/// <summary>
/// The pairs of cells that a <see cref="FarOperator"/> is restricted to, if another sum has the rest.
/// </summary>
internal interface IPairMask
{
    /// <summary>Whether it is certain that no pair between two clusters counts.</summary>
    bool Excludes(Cluster row, Cluster column);

    /// <summary>Whether two clusters have <see cref="Terms"/>.</summary>
    bool AllowsLowRank(Cluster row, Cluster column);

    /// <summary>The pairs that count, as disjoint products of some cells of the row and some of the column.</summary>
    (Predicate<int> Rows, Predicate<int> Columns)[] Terms(Cluster row, Cluster column);
}
