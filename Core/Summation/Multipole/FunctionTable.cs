using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;

namespace AbemCluster.Summation.Multipole;

/// <summary>The functions of a shape at some nodes, laid out for the two sums over a pair of cells.</summary>
internal sealed unsafe class FunctionTable<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int functions,
        nodes,
        padded;

    /// <summary>For each node, a register for each function, with its value in all lanes.</summary>
    private readonly AlignedBuffer<T> repeated;

    /// <summary>For each node, its functions side by side.</summary>
    private readonly AlignedBuffer<T> rows;

    public FunctionTable(Shape shape, Point3[] nodes)
    {
        (functions, this.nodes, padded) = (shape.Count, nodes.Length, Lanes.RoundUp(shape.Count, TLanes.Count));
        (repeated, rows) = (new(nodes.Length * functions * TLanes.Count), new(nodes.Length * padded));
        Span<double> values = stackalloc double[functions];
        for (int node = 0; node < nodes.Length; node++)
        {
            shape.Values(nodes[node], values);
            for (int function = 0; function < functions; function++)
            {
                T value = rows.Start[(node * padded) + function] = T.CreateTruncating(values[function]);
                TLanes.Store(
                    TLanes.Broadcast(value),
                    repeated.Start + (((node * functions) + function) * TLanes.Count)
                );
            }
        }
    }

    /// <summary>
    /// Sums some kernels over the nodes against each function. Each lane has a trial point of its own.
    /// </summary>
    /// <param name="kernels">Complex registers side by side, at the first node.</param>
    /// <param name="count">The number of kernels.</param>
    /// <param name="stride">From one node to the next.</param>
    /// <param name="sums">A row for each function, and a column for each kernel.</param>
    /// <param name="adds">Whether they are added to what is there.</param>
    public void SumOverTests(T* kernels, int count, nint stride, in LaneMatrix<T> sums, bool adds = false) =>
        LaneProducts<TLanes, T>.Multiply(
            (functions, count, nodes),
            repeated.Start,
            functions * TLanes.Count,
            kernels,
            stride,
            sums,
            adds
        );

    /// <summary>Adds the sum of some values over the nodes against each function.</summary>
    /// <param name="values">Laid out for <see cref="Registers{TLanes, T}"/>.</param>
    /// <param name="first">The entry at the first node.</param>
    /// <param name="factor">The factor on the sums.</param>
    /// <param name="sums">One for each function.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void SumOverTrials(T* values, int first, double factor, Span<Complex> sums)
    {
        int n = TLanes.Count;
        T* parts = stackalloc T[4 * n];
        for (int function = 0; function < functions; function += 2 * n)
        {
            if (function + n < functions)
            {
                Sum<Two>(values, first, rows.Start + function, parts);
            }
            else
            {
                Sum<One>(values, first, rows.Start + function, parts);
            }

            for (int i = 0, count = Math.Min(2 * n, functions - function); i < count; i++)
            {
                ref var sum = ref sums[function + i];
                sum = new(
                    sum.Real + (factor * double.CreateTruncating(parts[i])),
                    sum.Imaginary + (factor * double.CreateTruncating(parts[(2 * n) + i]))
                );
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Sum<TRegisters>(T* values, int first, T* row, T* parts)
        where TRegisters : struct, ICount
    {
        TLanes re0 = default,
            im0 = default,
            re1 = default,
            im1 = default;
        for (int entry = first, end = first + nodes, stride = padded; entry < end; entry++, row += stride)
        {
            T* value = values + Registers<TLanes, T>.Place(entry);
            TLanes re = TLanes.Broadcast(*value),
                im = TLanes.Broadcast(value[TLanes.Count]),
                some = TLanes.Load(row);
            re0 = TLanes.MultiplyAdd(re, some, re0);
            im0 = TLanes.MultiplyAdd(im, some, im0);
            if (TRegisters.Value > 1)
            {
                some = TLanes.Load(row + TLanes.Count);
                re1 = TLanes.MultiplyAdd(re, some, re1);
                im1 = TLanes.MultiplyAdd(im, some, im1);
            }
        }

        TLanes.Store(re0, parts);
        TLanes.Store(re1, parts + TLanes.Count);
        TLanes.Store(im0, parts + (2 * TLanes.Count));
        TLanes.Store(im1, parts + (3 * TLanes.Count));
    }
}
