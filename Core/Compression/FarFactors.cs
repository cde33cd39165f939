using System.Numerics;
using AbemCluster.Hardware;
using AbemCluster.Kernels;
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
    private readonly Columns<T> term = new();

    public Columns<T> U { get; } = new();

    public Columns<T> V { get; } = new();

    public double Scale => kernel.Scale;

    public void Approximate(ClusterPair block, double tolerance)
    {
        kernel.Load(block.Row, block.Column);
        crosses.Run(kernel, tolerance);
        Reduce(kernel.Rows, crosses.U, U);
        Reduce(kernel.Columns, crosses.V, V);
    }

    private void Reduce(PointCloud<TLanes, T> points, Columns<T> atPoints, Columns<T> factor)
    {
        factor.Reset(points.Sums.Count);
        term.Reset(kernel.Terms.Length > 0 ? points.Count : 0);
        T* separated = term.Append();
        for (int column = 0; column < atPoints.Count; column++)
        {
            if (kernel.Terms.Length == 0)
            {
                points.Sums.Reduce(atPoints[column], factor.Append());
            }

            foreach (int number in kernel.Terms)
            {
                Poles<TLanes, T>.Separate(
                    points.Pole(0),
                    points.Count,
                    points.Dipoles,
                    number,
                    atPoints[column],
                    separated
                );
                points.Sums.Reduce(separated, factor.Append());
            }
        }
    }
}
