using System.Numerics;
using AbemCluster.Hardware;
using AbemCluster.Kernels;
using AbemCluster.Summation.Points;

namespace AbemCluster.Summation.Hierarchical;

/// <summary>
/// One far block after another as Scale U V^T. The crosses are taken between quadrature points, where an entry is one
/// value of the kernel and not a double integral, and are summed to functionals afterwards. An instance serves one
/// thread.
/// </summary>
internal sealed unsafe class FarFactors<TLanes, T>(FarOperator far)
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly FarBlock<TLanes, T> kernel = far.CreateBlock<TLanes, T>();
    private readonly CrossApproximation<TLanes, T> crosses = new();
    private AlignedBuffer<T> scratch = new(0);

    public Columns<T> U { get; } = new();

    public Columns<T> V { get; } = new();

    public double Scale => kernel.Scale;

    /// <summary>Whether <see cref="Unbalance"/> changes anything.</summary>
    public bool IsBalanced => kernel.Columns.Kind == PoleKind.Mixed;

    /// <summary>The squared length, as approximated, of a column of ones in the operator's U and in its V.</summary>
    public (double Rows, double Columns) Weights => (kernel.Rows.Weight, kernel.Columns.Weight);

    public void Approximate(ClusterPair block, double tolerance)
    {
        kernel.Load(block.Row, block.Column);
        crosses.Run(kernel, tolerance);
        U.Reset(kernel.Rows.SumCount);
        V.Reset(kernel.Columns.SumCount);
        if (far.Mask is null)
        {
            Reduce(kernel.Rows, crosses.U, U, null);
            Reduce(kernel.Columns, crosses.V, V, null);
        }

        foreach (var (rows, columns) in far.Mask?.Terms(block.Row, block.Column) ?? [])
        {
            Reduce(kernel.Rows, crosses.U, U, rows);
            Reduce(kernel.Columns, crosses.V, V, columns);
        }
    }

    /// <summary>Makes a column of U and of V that of the operator, once it will not be approximated further.</summary>
    public void Unbalance(int column)
    {
        kernel.Rows.Unbalance(U[column]);
        kernel.Columns.Unbalance(V[column]);
    }

    /// <summary>
    /// Appends the crosses' sums, over some of the cells or over all, once for each term of the kernel.
    /// </summary>
    private void Reduce(PointCloud<TLanes, T> points, Columns<T> atPoints, Columns<T> factor, Predicate<int>? cells)
    {
        if (kernel.Terms.Length == 0 && cells is null)
        {
            for (int column = 0; column < atPoints.Count; column++)
            {
                points.Reduce(atPoints[column], factor.Append());
            }

            return;
        }

        scratch = scratch.Span.Length < 3 * points.Count ? new(6 * points.Count) : scratch;
        T* product = scratch.Start,
            ofTerm = product + (2 * points.Count);
        for (int term = 0; term < Math.Max(1, kernel.Terms.Length); term++)
        {
            if (kernel.Terms.Length == 0)
            {
                new Span<T>(ofTerm, points.Count).Fill(T.One);
            }
            else
            {
                Poles<TLanes, T>.Separate(points.Pole(0), points.Count, points.Dipoles, kernel.Terms[term], ofTerm);
            }

            if (cells is not null)
            {
                points.Restrict(cells, ofTerm);
            }

            for (int column = 0; column < atPoints.Count; column++)
            {
                Registers<TLanes, T>.Multiply(atPoints[column], ofTerm, product, 2 * points.Count);
                points.Reduce(product, factor.Append());
            }
        }
    }
}
