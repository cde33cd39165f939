using System.Numerics;
using AbemCluster.Hardware;
using AbemCluster.Operators;

namespace AbemCluster.Compression;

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

    public Columns<T> U { get; } = new();

    public Columns<T> V { get; } = new();

    public double Scale => kernel.Scale;

    public void Approximate(ClusterPair block, double tolerance)
    {
        kernel.Load(block.Row, block.Column);
        crosses.Run(kernel, tolerance);
        Reduce(kernel.Rows.Sums, crosses.U, U);
        Reduce(kernel.Columns.Sums, crosses.V, V);
    }

    private static void Reduce(PointSums<TLanes, T> sums, Columns<T> atPoints, Columns<T> factor)
    {
        factor.Reset(sums.Count);
        for (int column = 0; column < atPoints.Count; column++)
        {
            sums.Reduce(atPoints[column], factor.Append());
        }
    }
}
