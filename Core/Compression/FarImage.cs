using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Operators;

namespace AbemCluster.Compression;

/// <summary>
/// Adds far blocks times coefficients to the values of an <see cref="ImageSum"/>. An instance serves one thread.
/// </summary>
internal sealed unsafe class FarImage<TLanes, T>(
    FarOperator far,
    double tolerance,
    Complex[][] coefficients,
    Range tests,
    Complex[,,] values
)
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly FarFactors<TLanes, T> factors = new(far);
    private readonly Columns<T> operand = new(),
        image = new();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ClusterPair block)
    {
        factors.Approximate(block, tolerance);
        var (row, column) = block;
        var (u, v, perTest) = (factors.U, factors.V, far.Rows.PerItem);
        var weights = new Scalar<T>[u.Count];
        int layers = far.Rows.Slopes is null ? 1 : 2;
        for (int cross = 0; cross < u.Count; cross++)
        {
            factors.Unbalance(cross);
        }

        for (int density = 0; density < coefficients.Length; density++)
        {
            operand.Reset(column.Length);
            image.Reset(u.Length / 2);
            T* x = operand.Append(),
                y = image.Append();
            for (int i = 0; i < column.Length; i++)
            {
                Registers<TLanes, T>.Set(
                    x,
                    i,
                    (Scalar<T>)ComplexVectors.Times(factors.Scale, coefficients[density][column.Start + i])
                );
            }

            Panels<TLanes, T>.Project(v.Panel, x, weights);
            Panels<TLanes, T>.AddCombination(u.Panel, weights, y);
            for (int layer = 0; layer < layers; layer++)
            {
                Store(row, y + (layer * u.Length / layers), density, layer * perTest);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Store(Cluster row, T* sums, int density, int firstFunction)
    {
        int perTest = far.Rows.PerItem;
        for (int test = Math.Max(row.Start, tests.Start.Value); test < Math.Min(row.End, tests.End.Value); test++)
        {
            for (int function = 0; function < perTest; function++)
            {
                values[test - tests.Start.Value, density, firstFunction + function] += Registers<TLanes, T>.Get(
                    sums,
                    PointSums<TLanes, T>.Entry(test - row.Start, function, perTest)
                );
            }
        }
    }
}
