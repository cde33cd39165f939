using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Kernels;
using AbemCluster.Summation.Points;

namespace AbemCluster.Summation.Multipole;

/// <summary>A trial cell that the plane-wave sum does not serve in full for some test cell.</summary>
/// <param name="Trial">The cell.</param>
/// <param name="IsClose">
/// Whether the cells' own rules are not good enough, so that the pair has to be integrated.
/// </param>
/// <param name="HasPoints">
/// Whether some pairs of points have to be summed: those that the plane-wave sum leaves out, or for a close pair, those
/// that it has put in.
/// </param>
internal readonly record struct NearPair(int Trial, bool IsClose, bool HasPoints);

/// <summary>
/// What the plane-wave sum leaves of an operator: the pairs of points in adjacent leaves, and the error of its rules on
/// close pairs of cells. Where cells are much smaller than a leaf, that rest is a hierarchical matrix.
/// </summary>
internal sealed class NearPairs(CellPoints rows, CellPoints columns, BoxGrid boxes, Wave wave) : IPairMask
{
    public CellPoints Rows => rows;

    public CellPoints Columns => columns;

    public BoxGrid Boxes => boxes;

    /// <inheritdoc cref="Accuracy.IsLocal"/>
    public bool IsLocal { get; init; }

    public Complex Wavenumber => wave.Wavenumber;

    /// <summary>Whether it is a Galerkin matrix, of which each pair stands for its transpose too.</summary>
    public bool IsSymmetric => rows == columns;

    /// <summary>Two normal derivatives of G give -W, but a double layer alone is taken with +W.</summary>
    public int Sign => (rows.Functionals.Kind, columns.Functionals.Kind) is (PoleKind.Dipole, PoleKind.Dipole) ? -1 : 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsClose(int test, int trial) =>
        Reaches(rows, test, columns.Cells[trial]) || Reaches(columns, trial, rows.Cells[test]);

    /// <summary>
    /// Adds a trial cell to a list if it is near. Of a symmetric matrix, a cell before the test counts only for its
    /// <see cref="EdgeTerms{TLanes, T}"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddIfNear(int test, int trial, List<NearPair> pairs)
    {
        ref readonly Simplex a = ref rows.Cells[test],
            b = ref columns.Cells[trial];
        Point3 way = a.Centroid - b.Centroid;
        double most = Math.Max(
            2 * (((boxes.Gap + 1) * boxes.Side) + a.Radius + b.Radius),
            Math.Max(rows.Reach(test) + b.Radius, columns.Reach(trial) + a.Radius)
        );
        if (way.Dot(way) > most * most)
        {
            return;
        }

        bool close = IsClose(test, trial),
            hasPoints = !(IsSymmetric && trial < test) && HasLeaves(test, trial, adjacent: !close);
        if (close || hasPoints)
        {
            pairs.Add(new(trial, close, hasPoints));
        }
    }

    public bool Excludes(Cluster row, Cluster column) =>
        LeavesOf(row).StepsTo(LeavesOf(column)) > boxes.Gap && HasNoClosePair(row, column);

    /// <summary>Clusters of small cells, within a few leaves, have few <see cref="Terms"/>.</summary>
    public bool AllowsLowRank(Cluster row, Cluster column) =>
        !IsLocal
        && CellPoints.AreSmall(row, boxes)
        && CellPoints.AreSmall(column, boxes)
        && Math.Max(row.Box.Diagonal, column.Box.Diagonal) <= 2 * boxes.Side
        && HasNoClosePair(row, column);

    /// <summary>The row's leaves are grouped by the column's leaves that they are adjacent to.</summary>
    public (Predicate<int> Rows, Predicate<int> Columns)[] Terms(Cluster row, Cluster column)
    {
        BoxIndex[] others = [.. column.Cells.Select(cell => columns.LeavesOf(cell)[0]).Distinct()];
        return
        [
            .. from leaf in row.Cells.Select(cell => rows.LeavesOf(cell)[0]).Distinct()
            group leaf by others.Aggregate(0L, (bits, other) =>
                (2 * bits) + (boxes.AreAdjacent(leaf, other) ? 1 : 0)
            ) into alike
            where alike.Key != 0
            select Term([.. alike]),
        ];

        (Predicate<int>, Predicate<int>) Term(BoxIndex[] leaves) =>
            (
                cell => leaves.Contains(rows.LeavesOf(cell)[0]),
                cell => boxes.AreAdjacent(leaves[0], columns.LeavesOf(cell)[0])
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Reaches(CellPoints points, int cell, in Simplex other)
    {
        var (centroid, reach) = (points.Cells[cell].Centroid, points.Reach(cell));
        double distance = (other.Centroid - centroid).Length;
        return distance < reach || (reach > 0 && distance < reach + other.Radius && other.DistanceTo(centroid) < reach);
    }

    /// <summary>Whether any leaf of the test is adjacent to one of the trial; or whether any is not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool HasLeaves(int test, int trial, bool adjacent)
    {
        foreach (var one in rows.LeavesOf(test))
        {
            foreach (var other in columns.LeavesOf(trial))
            {
                if (boxes.AreAdjacent(one, other) == adjacent)
                {
                    return true;
                }
            }
        }

        return false;
    }

    private BoxRange LeavesOf(Cluster cluster) => new(boxes.LeafOf(cluster.Box.Low), boxes.LeafOf(cluster.Box.High));

    private bool HasNoClosePair(Cluster row, Cluster column) =>
        row.Box.DistanceTo(column.Box)
        > Math.Max(rows.LongestReach * row.LargestRadius, columns.LongestReach * column.LargestRadius);
}
