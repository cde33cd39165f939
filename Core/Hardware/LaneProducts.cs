using System.Numerics;
using System.Runtime.CompilerServices;

namespace AbemCluster.Hardware;

/// <summary>Registers in rows and columns, which lie so many values apart.</summary>
internal readonly unsafe struct LaneMatrix<T>(T* first, nint rowStride, nint columnStride)
    where T : unmanaged
{
    public readonly T* First = first;

    public readonly nint RowStride = rowStride,
        ColumnStride = columnStride;
}

/// <summary>
/// A matrix product in each lane: entry (r, c) is the sum over k of a real A(k, r) times a complex B(k, c). A complex
/// number is two registers side by side, and the entries for one k lie side by side too. Three rows and two columns go
/// at a time, which fills sixteen registers.
/// </summary>
internal static unsafe class LaneProducts<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <param name="size">The rows and columns of the product, and the terms of each entry.</param>
    /// <param name="a">A(0, 0).</param>
    /// <param name="aStride">From one k to the next in A.</param>
    /// <param name="b">B(0, 0).</param>
    /// <param name="bStride">From one k to the next in B.</param>
    /// <param name="product">Where the product goes.</param>
    /// <param name="adds">Whether it is added to what is there.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(
        (int Rows, int Columns, int Terms) size,
        T* a,
        nint aStride,
        T* b,
        nint bStride,
        in LaneMatrix<T> product,
        bool adds
    )
    {
        var operands = new Operands(aStride, bStride, size.Terms, product.RowStride, product.ColumnStride, adds);
        for (int row = 0, rows; row < size.Rows; row += rows)
        {
            rows = size.Rows - row == 4 ? 2 : Math.Min(3, size.Rows - row);
            T* left = a + (row * TLanes.Count),
                target = product.First + (row * product.RowStride);
            if (rows == 3)
            {
                Rows<Three>(size.Columns, left, b, target, operands);
            }
            else if (rows == 2)
            {
                Rows<Two>(size.Columns, left, b, target, operands);
            }
            else
            {
                Rows<One>(size.Columns, left, b, target, operands);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Rows<TRows>(int columns, T* a, T* b, T* target, in Operands operands)
        where TRows : struct, ICount
    {
        for (; columns > 1; columns -= 2, b += 4 * TLanes.Count, target += 2 * operands.ColumnStride)
        {
            Tile<TRows, Two>(a, b, target, operands);
        }

        if (columns == 1)
        {
            Tile<TRows, One>(a, b, target, operands);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Tile<TRows, TColumns>(T* a, T* b, T* target, in Operands operands)
        where TRows : struct, ICount
        where TColumns : struct, ICount
    {
        Column re0 = default,
            im0 = default,
            re1 = default,
            im1 = default;
        nint aStride = operands.AStride,
            bStride = operands.BStride;
        for (int left = operands.Terms; left > 0; left--, a += aStride, b += bStride)
        {
            TLanes first = TLanes.Load(a),
                second = TRows.Value > 1 ? TLanes.Load(a + TLanes.Count) : default,
                third = TRows.Value > 2 ? TLanes.Load(a + (2 * TLanes.Count)) : default;
            re0.Add<TRows>(first, second, third, TLanes.Load(b));
            im0.Add<TRows>(first, second, third, TLanes.Load(b + TLanes.Count));
            if (TColumns.Value > 1)
            {
                re1.Add<TRows>(first, second, third, TLanes.Load(b + (2 * TLanes.Count)));
                im1.Add<TRows>(first, second, third, TLanes.Load(b + (3 * TLanes.Count)));
            }
        }

        var (rowStride, adds) = (operands.RowStride, operands.Adds);
        re0.Store<TRows>(target, rowStride, adds);
        im0.Store<TRows>(target + TLanes.Count, rowStride, adds);
        if (TColumns.Value > 1)
        {
            re1.Store<TRows>(target + operands.ColumnStride, rowStride, adds);
            im1.Store<TRows>(target + operands.ColumnStride + TLanes.Count, rowStride, adds);
        }
    }

    private readonly record struct Operands(
        nint AStride,
        nint BStride,
        int Terms,
        nint RowStride,
        nint ColumnStride,
        bool Adds
    );

    /// <summary>The real or the imaginary parts of a tile's column.</summary>
    private struct Column
    {
        private TLanes first,
            second,
            third;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add<TRows>(TLanes ofFirst, TLanes ofSecond, TLanes ofThird, TLanes factor)
            where TRows : struct, ICount
        {
            first = TLanes.MultiplyAdd(ofFirst, factor, first);
            second = TRows.Value > 1 ? TLanes.MultiplyAdd(ofSecond, factor, second) : default;
            third = TRows.Value > 2 ? TLanes.MultiplyAdd(ofThird, factor, third) : default;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store<TRows>(T* target, nint stride, bool adds)
            where TRows : struct, ICount
        {
            Store(first, target, adds);
            if (TRows.Value > 1)
            {
                Store(second, target + stride, adds);
            }

            if (TRows.Value > 2)
            {
                Store(third, target + (2 * stride), adds);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Store(TLanes value, T* target, bool adds) =>
            TLanes.Store(adds ? value + TLanes.Load(target) : value, target);
    }
}
