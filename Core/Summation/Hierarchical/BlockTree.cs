using AbemCluster.Geometry;
using AbemCluster.Summation.Points;

namespace AbemCluster.Summation.Hierarchical;

internal readonly record struct ClusterPair(Cluster Row, Cluster Column);

/// <summary>
/// The leaves of an operator's block tree: far blocks, which have low rank, and near blocks of two leaf clusters. If
/// rows and columns are the same, each block stands for its transpose too. Blocks that a mask excludes are left out.
/// </summary>
internal sealed class BlockTree
{
    /// <summary>A far block's smaller cluster is at most so many times as wide as the gap.</summary>
    private const double Closeness = 6;

    /// <summary>The bound on k d d' / gap for clusters of diameters d and d', with which the rank grows.</summary>
    private const double Oscillation = 80;

    /// <summary>The rows and columns of a batch's blocks together.</summary>
    private const int BatchLength = 4096;

    private readonly FarOperator far;
    private readonly Range rows;

    /// <summary>The blocks that meet a run of rows. Each is the same whatever that run is.</summary>
    public BlockTree(FarOperator far, Range rows)
    {
        (this.far, this.rows) = (far, rows);
        Split(far.Rows.Tree, far.Columns.Tree);
    }

    public FarOperator Operator => far;

    public List<ClusterPair> Far { get; } = [];

    public List<ClusterPair> Near { get; } = [];

    /// <summary>Each leaf of the rows with the runs of columns that are near it, its own apart.</summary>
    public IEnumerable<(Range Rows, Range[] Columns)> NearRuns =>
        from block in Near
        group block by block.Row into strip
        orderby strip.Key.Start
        select (
            strip.Key.Items,
            Indexing.Joined(strip.Where(block => block.Column != strip.Key).Select(block => block.Column.Items))
        );

    /// <summary>The far blocks in the order of their rows, in batches that are each worth a thread's while.</summary>
    public ClusterPair[][] FarBatches
    {
        get
        {
            ClusterPair[] sorted = [.. Far.OrderBy(block => block.Row.Start).ThenBy(block => block.Row.Length)];
            return
            [
                .. Indexing
                    .Batches(sorted, block => block.Row.Length + block.Column.Length, BatchLength)
                    .Select(run => sorted[run]),
            ];
        }
    }

    /// <summary>Roughly proportional to the rank, times the length of the factors.</summary>
    public double Cost(ClusterPair block)
    {
        double row = block.Row.Box.Diagonal,
            column = block.Column.Box.Diagonal,
            gap = block.Row.Box.DistanceTo(block.Column.Box);
        double rank = 8 + (Math.Min(row, column) / gap) + (0.4 * Math.Abs(far.Wavenumber) * row * column / gap);
        return rank * (block.Row.Length + block.Column.Length);
    }

    private void Split(Cluster row, Cluster column)
    {
        if (Indexing.Overlap(row.Items, rows).Length == 0 || far.Mask?.Excludes(row, column) == true)
        {
            return;
        }

        if (IsFar(row, column))
        {
            Far.Add(new(row, column));
        }
        else if (row.IsLeaf && column.IsLeaf)
        {
            Near.Add(new(row, column));
        }
        else if (row == column)
        {
            Split(row.Sons[0], row.Sons[0]);
            Split(row.Sons[0], row.Sons[1]);
            Split(row.Sons[1], row.Sons[1]);
        }
        else if (column.IsLeaf || (!row.IsLeaf && row.Box.Diagonal >= column.Box.Diagonal))
        {
            Split(row.Sons[0], column);
            Split(row.Sons[1], column);
        }
        else
        {
            Split(row, column.Sons[0]);
            Split(row, column.Sons[1]);
        }
    }

    private bool IsFar(Cluster row, Cluster column)
    {
        double gap = row.Box.DistanceTo(column.Box);
        return gap > 0
            && Math.Min(row.Box.Diagonal, column.Box.Diagonal) <= Closeness * gap
            && Math.Abs(far.Wavenumber) * row.Box.Diagonal * column.Box.Diagonal <= Oscillation * gap
            && far.Mask?.AllowsLowRank(row, column) != false
            && far.CanSample(row, column, gap);
    }
}
